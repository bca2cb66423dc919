"""From the bytes of a file to a record: one signal and its times.

`record.py` holds the entry points, and leads a file through five stages.

1. Bytes. `files.py` tells the kind of file by its first bytes. `formats/` has a reader for each
   kind but text, and unpacks archives. `decoding.py` makes a text UTF-8, and `rewriting.py` gives
   it one row to a line. `chunks.py` lets such work go a little at a time.

2. Sheets. A file may have several parts, of which `sheets.py` opens one. In a text, they are the
   blocks of `blocks.py`, or the rows that `labels.py` finds to be of one sensor.

3. Columns. The sheet becomes a `Table` (`table.py`), which lists the columns and a sample of each.
   For a text or a workbook this is done by `text.py`, which looks at only a few hundred lines:

   ================  ====================================================================
   `cells.py`        splits a line, tells numbers from words, and finds the decimal mark
   `fixed_width.py`  parts numbers that touch, and fills blank cells
   `separators.py`   finds the separator
   `layout.py`       finds the columns and the first row
   `headers.py`      finds the names and units above that row
   `settings.py`     gathers the text around the table, which may state a step or a code
   `wrapped.py`      knows one signal that runs across the columns
   ================  ====================================================================

4. Clock. `roles.py` chooses the column of the signal, and its clock: the column that tells its
   time. It goes by their values, by `names.py` and `units.py`, and by `calendars.py` for dates
   that are written as numbers. `clock.py` settles the clock's unit, and checks that it runs one
   way. Only the chosen columns are loaded. For text, `rows.py` parses them, `stamps.py` turns
   timestamps into seconds, and `irregular.py` keeps count of the lines that are not plain rows.

5. Missing values. `missing.py` makes gaps of codes such as -9999, and leaves out the rows that
   belong to other signals.

What had to be assumed on the way ends up in the record's notes. A file that is ambiguous is
refused with a ValueError that gives the cause and a remedy.
"""
