"""From the bytes of a file to a record: one signal and its times.

`record.py` holds the entry points, and leads a file through three stages.

1. Bytes become a `Table` (`table.py`), which lists the columns and a sample of each. The first
   bytes tell the kind of file:

   - `arrays.py` reads NumPy arrays and WAV files.
   - `workbooks.py` turns a workbook's longest sheet into text, which goes on as below.
   - `text.py` reads text, of which it looks at only a few hundred lines:

     ===============  ====================================================================
     `decoding.py`    makes it UTF-8, and undoes unusual ways of writing a table
     `cells.py`       splits a line, tells numbers from words, and finds the decimal mark
     `separators.py`  finds the separator
     `layout.py`      finds the columns and the first row
     `headers.py`     finds the names and units above that row
     `settings.py`    gathers the text around the table, which may state a step
     ===============  ====================================================================

2. `roles.py` chooses the column of the signal, and the clock: the column that tells the time.
   `units.py` knows how units are spelled.

3. Only the chosen columns are loaded, and become a `Record`. For text, `rows.py` parses all the
   rows, `stamps.py` turns timestamps into seconds, and `irregular.py` keeps count of the lines
   that are not plain rows. `clock.py` settles the clock's unit, and checks that it runs one way.

What had to be assumed on the way ends up in the record's notes. A file that is ambiguous is
refused with a ValueError that gives the cause and a remedy.
"""
