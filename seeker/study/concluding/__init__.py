"""From a procedure's verdict to the result and its warnings."""
