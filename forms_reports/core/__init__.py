"""From a report's pounds to its forms and fees. No Django, no clock and no queries."""
