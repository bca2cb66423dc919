"""The page. docs/architecture.md follows one move of a slider through these modules.

In the server's process:

    page, server        the first HTML, and the command's server
    visit               takes one visitor's actions, and keeps her screen up to date
    store               her state
    history             its earlier states, for Back and Forward
    parts/              the HTML for that state, and what each control does
    painter             asks for the picture of the open tab
    simulator           follows its simulation
    record_session      takes her file
    side_work           starts what the next two do, and hands over the result
    spectrum_reading    gets a spectrum from a table, or from the record
    share               asks for a script or a download
    screen              sends what has changed to her browser
    serving/            worker processes, and how they and the server's thread are shared out

In a worker process:

    picture, cards      the charts and the key numbers, ready to be sent
    record_worker       holds a record, of which record_summary says what the page needs
    downloads           a script or a file

In the browser:

    static/             the template, the style sheets and the scripts
"""
