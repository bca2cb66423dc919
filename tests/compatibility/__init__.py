"""What users rely on, as recorded from release 0.1.0 (commit 44fb2b6).

A later release may add names, optional arguments, flags, columns, keys, choices and series. It may
not remove or change any. So a failure here is mended in the package, and not by recording again.

These tests use only what is public: `rice_dashboard.__all__`, the command, links and lesson files.
"""
