# Formats
file-formats = File formats
file-formats-hint = A spreadsheet (XLSX, ODS or CSV), CWR, EDI or JSON. You see what a spreadsheet would do before anything is stored.
file-format-guide = Guide
file-format-sample = Sample
file-format-reply = Sample acknowledgement
file-format-reply-to = Reply to { $name }
file-format-spreadsheets = Spreadsheets
file-format-cwr = CWR 2.1 and 2.2
file-format-edi = EDI 3.00
file-format-agency-json = Agency JSON
file-format-publisher-json = Publisher JSON
file-format-publisher-flat = Publisher flat file
file-format-third-party-json = Third-party JSON

# A file's page
file-confirm = Confirm and register
file-confirmed = Confirmed
file-not-confirmed = Not confirmed
file-see-the-result = This file has been confirmed. See its result.
file-nothing-stored = Nothing has been stored. { $count ->
    [0] No entry would be accepted.
    [one] Confirming applies the one accepted entry.
   *[other] Confirming applies the { $count } accepted entries.
}
file-would-do = What each entry would do
file-did = What each entry did
file-similar-to = Similar to
file-open-in-the-form = Open in the form
file-show-all = Show all
file-show-rejected = Show only the rejected
file-download-rejected = Download the rejected rows
placement-New = New
placement-Joined = Joined
placement-Updated = Updated
placement-Unchanged = Unchanged
placement-Accepted = Accepted
placement-Rejected = Rejected

# Spreadsheets
sheet-template = Download the template
sheet-download-with-iswcs = Download the sheet with ISWCs
sheet-columns-heading = Choose the columns
sheet-columns-intro = Say what each column holds. A work code and a title are needed. Columns that are not read come back as they are.
sheet-column-number = Column { $number }
sheet-column-not-read = Not read
sheet-party-ipi = Party { $number }: IPI number
sheet-party-name = Party { $number }: name
sheet-party-role = Party { $number }: role
sheet-check-with-columns = Check with these columns
sheet-names-heading = Names without an IPI number
sheet-names-intro = Choose whom each name stands for. A choice holds for every row with that name. Up to 25 names are shown at a time.
sheet-name-undecided = Not chosen
sheet-name-unknown = Not in the IPI register
sheet-check-with-parties = Check with these parties
