import django_tables2 as tables

from aer.tables import BaseTable
from facilities.tables import TimeColumn


class ApplicationTable(BaseTable):
    title = "Applications"

    name = tables.Column("Farm", linkify=True)
    city = tables.Column()
    contact_name = tables.Column("Applicant")
    contact_email = tables.Column("Email")
    applied_at = TimeColumn()
    status = tables.Column()

    class Meta:
        empty_text = "No farm has applied."


class DeviceTable(BaseTable):
    title = "Permitted devices"

    facility = tables.Column()
    change = tables.Column()
    name = tables.Column("Device")
    equipment_type = tables.Column("Type")
    fuel = tables.Column()
    permit_number = tables.Column("Permit")
    application_number = tables.Column("Application")
    device_id = tables.Column("Device ID")
    capacity = tables.Column(orderable=False)
