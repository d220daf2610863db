"""Reading replications from CSV files, workbooks and data frames. It knows no statistics."""
