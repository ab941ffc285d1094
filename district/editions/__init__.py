"""Drafting, previewing and publishing an edition of default factors."""
