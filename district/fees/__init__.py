"""Entering, previewing and publishing the fee schedule of a year."""
