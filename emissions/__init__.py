from aer.renames import keep_old_names

keep_old_names(__name__)
