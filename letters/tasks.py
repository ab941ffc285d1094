from letters.mailings import clear_old_letters, print_mailing

__all__ = ["clear_old_letters", "print_mailing"]
