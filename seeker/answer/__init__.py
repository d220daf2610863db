"""What a run answers, and its wording as text and in a notebook."""
