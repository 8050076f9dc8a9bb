"""The form in which a reader brings a triangle, and gets its reserves, working and workbook."""
