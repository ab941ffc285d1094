"""A report's forms, fees, PDFs and exports.

`core.forms.lay_out` gives a form as rows and cells, which page, PDF and workbook all draw, and
`core.workings.explain` gives a cell's working. `printing.package_pdf` and `form_pdf` need no
database. In a page, `{% load totals %}` offers `running_totals` and `all_forms`.
"""

from aer.renames import keep_old_names

keep_old_names(__name__)
