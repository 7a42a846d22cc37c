"""Writes workbooks: the export, the clean plan and the template. `workbook` puts the sheets together."""
