from django import forms
from django.core.files.uploadedfile import UploadedFile

from emissions.report_files import MAX_MEGABYTES


class ReportFileForm(forms.Form):
    file = forms.FileField(
        label="Report file",
        help_text=f"A JSON file from a report's Print step, up to {MAX_MEGABYTES} MB.",
    )
    replace = forms.BooleanField(
        label="Replace my draft for the file's year, if there is one", required=False
    )

    def clean_file(self) -> UploadedFile:
        file = self.cleaned_data["file"]
        if file.size > MAX_MEGABYTES * 2**20:
            raise forms.ValidationError(f"The file is larger than {MAX_MEGABYTES} MB.")
        return file
