"""The kinds of file that are not text. Each is read from bytes in memory by its usual library.

A library is imported only when a file needs it. All but the workbooks and archives describe their
arrays as the `Variable` of `variables.py`, which arranges those into sheets and columns.
"""
