"""Signing, reviewing, amending and paying. Each word has one meaning here.

Report      A facility's working copy for one year. A draft is one that was never signed.
Submission  One signed version of a report. Pages call it by its number, `version`.
Record      A submission's JSON: its statement, and its `Signing`, which says who signed and when.
            `CopyOfRecord` holds the bytes.
Paper copy  A posted report that staff key in. `effective_versions` gives the versions that are
            left after rekeying and voiding.
NextVersion What the next submission would be, as its signer sees it.
Statement   Every figure on every form: pounds, fees and bill. With a signature, a `Printout`.
Bill        Lines 1 to 8 of Form S. Its `History` has each version's fee, and its `Basis` is all
            that it rests on.
Ledger      A report's payments, extension, waivers and write-offs.
Assessment  A submission's statement, settled again.
Adjustment  Something that staff did to put a bill right.
Filing      The facility's signed position for a year: one narrow row, with the submission and
            assessment in force. `positions` answers for lists, reminders, comparisons, carry-over
            and exports.
Tally       The sum of a year's filings in one county, moved in the same transaction.
Standing    How far a factor or rate can be relied on.

Dollars and tons in filings and tallies are whole hundredths, so that SQLite adds them exactly.
After loading reports with `bulk.file_in_bulk`, call `tallies.rebuild_tallies`.
"""
