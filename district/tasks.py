from district.exports.archives import clear_old_archives, make_archive

__all__ = ["clear_old_archives", "make_archive"]
