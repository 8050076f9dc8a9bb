"""Writing a workbook of live formulas. One file a sheet."""
