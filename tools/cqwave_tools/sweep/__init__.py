"""Seeded random disks and balls with exact answers: the modules of tools/sweep."""
