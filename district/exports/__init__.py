"""A whole year as one workbook, one CERS file, or a zip of signed PDFs."""
