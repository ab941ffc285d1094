from django import forms
from django.core.files.uploadedfile import UploadedFile

from aer.core.messages import Message
from emissions.report_files import MAX_MEGABYTES


class ReportFileForm(forms.Form):
    file = forms.FileField(
        label=Message("Report file"),
        help_text=Message(
            "A JSON file from a report's Print step, up to {most} MB.", most=MAX_MEGABYTES
        ),
    )
    replace = forms.BooleanField(
        label=Message("Replace my draft for the file's year, if there is one"), required=False
    )

    def clean_file(self) -> UploadedFile:
        file = self.cleaned_data["file"]
        if file.size > MAX_MEGABYTES * 2**20:
            raise forms.ValidationError(
                Message("The file is larger than {most} MB.", most=MAX_MEGABYTES)
            )
        return file
