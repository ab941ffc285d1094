"""Names from release 1.0 that older programs may still use. `aer.renames` reads this table."""

OLD_NAMES = {
    "aer.kept_forms": "aer.session_expiry",
    "aer.layouts:laid_out": "aer.layouts:form_helper",
    "aer.processes:GRACE_SECONDS": "aer.child_process:GRACE_SECONDS",
    "aer.processes:NICENESS": "aer.child_process:NICENESS",
    "aer.processes:WATCH_SECONDS": "aer.child_process:WATCH_SECONDS",
    "aer.processes:lower_priority": "aer.child_process:lower_priority",
    "aer.processes:stop_with_parent": "aer.child_process:stop_with_parent",
    "aer.processes:use_only_spare_time": "aer.child_process:use_only_spare_time",
    "aer.rate_limits:give_back": "aer.rate_limits:forget_attempt",
    "aer.rate_limits:take_turn": "aer.rate_limits:count_attempt",
    "aer.tables:Table": "aer.tables:BaseTable",
    "aer.widgets": "django.forms.renderers",
    "aer.widgets:DirectRenderer": "django.forms.renderers:DjangoTemplates",
}
