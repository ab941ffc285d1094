from django.apps import AppConfig


class HerdsConfig(AppConfig):
    name = "herds"

    def ready(self) -> None:
        from facilities import register
        from herds.duplicates import likely_duplicates

        register.find_duplicates = likely_duplicates
