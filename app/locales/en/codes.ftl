# Messages that are looked up by a code.

days-left = { $count ->
    [0] Approves itself today
    [one] 1 day left
   *[other] { $count } days left
}
tasks-Approved = { $count ->
    [one] 1 task approved.
   *[other] { $count } tasks approved.
}
tasks-Rejected = { $count ->
    [one] 1 task rejected.
   *[other] { $count } tasks rejected.
}
pairs-Confirm = { $count ->
    [one] 1 pair merged.
   *[other] { $count } pairs merged.
}
pairs-Dismiss = { $count ->
    [one] 1 pair dismissed.
   *[other] { $count } pairs dismissed.
}
because-same-title = The creators agree, and “{ $sent }” is the same title as “{ $stored }”.
because-close-title = The creators agree, and “{ $sent }” is close enough to “{ $stored }”.

did-Added = { $agency } submitted the work.
did-Imported = { $agency }'s record was imported.
did-Updated = { $agency } changed its submission.
did-Moved = { $agency } moved its submission to another work.
did-Deleted = { $agency } deleted its submission.
did-Merged = { $agency } merged works.
did-Demerged = { $agency } took a merge back.
did-Split = { $agency } split its submission off as a separate work.
did-Undone = The change that { $agency } rejected was undone.
did-Approved = { $agency } approved a change.
did-Rejected = { $agency } rejected a change.
did-Cancelled = { $agency } cancelled its task.

undo-Updated = The title and creators go back to what they were. Later changes to them by the same submission are undone too.
undo-Deleted = The deleted submission is restored.
undo-Merged = The merged works stand on their own again.
undo-Demerged = The works are merged again.
undo-Split = The new work is merged back into this one.

effect-NewIswc = This gets a new ISWC.
effect-Joined = This joins
effect-Updated = This updates your submission on
effect-Unchanged = This changes nothing on
effect-Moved = This moves your submission to
effect-Merged = This merges your work into the one that you named. Your submission stays on
effect-Demerged = The work leaves the one into which it was merged, and its own ISWC is in use again.
effect-Split = Your submission leaves this work, and gets a new ISWC.
effect-Deleted = The work stays, since it has other eligible submissions.
effect-Retired = This is the last eligible submission, so the work is retired and its ISWC is no longer found.

change-Added = Added
change-Imported = Imported
change-Updated = Updated
change-Moved = Moved
change-Deleted = Deleted
change-Merged = Merged
change-Demerged = Demerged
change-Split = Split off

status-Outstanding = Outstanding
status-Approved = Approved
status-Rejected = Rejected
status-Cancelled = Cancelled

workflow-UpdateApproval = Update or deletion
workflow-MergeApproval = Merge
workflow-DemergeApproval = Demerge or split

side-AssignedToMe = Assigned to us
side-CreatedByMe = Created by us

channel-REST = API
channel-Portal = Portal
channel-File = File
channel-CLI = Command line
channel-Job = Scheduled job

credit-C = composer
credit-CA = composer and author
credit-A = author
credit-AR = arranger
credit-SR = sub-arranger
credit-AD = adapter
credit-SA = sub-author
credit-TR = translator
credit-E = publisher
credit-AM = administrator
credit-SE = sub-publisher
credit-PA = income participant
credit-ES = substituted publisher
credit-AQ = acquirer
credit-MA = music arranger
credit-TA = text arranger

role-C = Composer (C)
role-CA = Composer and author (CA)
role-A = Author (A)
role-AR = Arranger (AR)
role-SR = Sub-arranger (SR)
role-AD = Adapter (AD)
role-SA = Sub-author (SA)
role-TR = Translator (TR)
role-E = Publisher (E)
role-AM = Administrator (AM)
role-SE = Sub-publisher (SE)
role-PA = Income participant (PA)
role-ES = Substituted publisher (ES)
role-AQ = Acquirer (AQ)
role-MA = Music arranger (MA)
role-TA = Text arranger (TA)

title-OT = Original title
title-AT = Alternative title
title-CT = Component title
title-RT = Restricted title
title-ET = Extra search title
title-ST = Subtitle
title-TO = Original title, translated
title-OA = Original title without its article
title-TE = First line of the text
title-FT = Formal title
title-IT = Incorrect title
title-TT = Translated title
title-PT = Part title
title-OL = Original title in its own script
title-AL = Alternative title in its own script

category-DOM = Domestic
category-INT = International

reason-DIT = A different work with the same title
reason-DIA = An arrangement
reason-DIE = An excerpt
reason-DIC = A cue
reason-DIP = A different performer
reason-DIV = A different version, with different shares

cue-Background = Background
cue-Logo = Logo
cue-Theme = Theme
cue-Visual = Visual
cue-RolledUpCue = Rolled-up cue

derived-ModifiedVersion = Modified version
derived-Excerpt = Excerpt
derived-Composite = Composite

user-subscriber = Developer
user-viewer = Viewer
user-editor = Editor
user-approver = Approver
user-manager = Manager
user-admin = CISAC admin

purpose-process = Exchange file
purpose-check = Check only
purpose-parties = IPI register
purpose-reply = From the registry

format-edi = EDI
format-json = JSON

product-agency = An agency or hub
product-publisher = A publisher
product-third-party = A third party
product-label = A record label

subscription-requested = Waiting
subscription-approved = Approved
subscription-declined = Declined

topic-sign-in = Sign-ins
topic-account = Accounts
topic-key = Keys
topic-setting = Settings
topic-data = Reference data

group-validation = Validation
group-parties = Parties and eligibility
group-titles = Titles and spelling
group-matching = Matching
group-operation = Operation

source-eligible = Eligible agencies
source-non-eligible = Non-eligible agencies
source-search = Searches
source-publisher = Publishers

differs-Number = They are similar, but differ in a number.
differs-Label = They are similar, but differ in a letter used as a label.
differs-Key = They are similar, but differ in their key.
differs-Word = They are similar, but differ in a whole word.

resembles-heading = Why
resembles-match = It matches too
resembles-version = Probably a version, not a duplicate: { $value }
resembles-title = Same title
resembles-other-title = An alternative title is the same
resembles-article = Only an article differs
resembles-script = Same title in another script
resembles-main-title = Same title without brackets and suffixes
resembles-beginning = One title begins the other
resembles-ending = One title ends the other
resembles-spelling = Similar spelling
resembles-creators = The creators differ in part
shares-rare-words = Rare words in common: { $value }
shares-words = Words in common: { $value }
shares-catalogue = Same catalogue number: { $value }
shares-number = Same number: { $value }
shares-key = Same key: { $value }

guide-societies = For societies
guide-publishers = For publishers
guide-labels = For record labels
guide-third-parties = For third parties

report-interests = Works in which we have an interest
report-publisher-allocations = Allocations for publishers
report-technical-rejections = Technical rejections
report-business-rejections = Business rejections
report-service-levels = Service levels
report-allocations = ISWCs allocated
report-resolutions = Publishers' resolutions

about-societies = Submit, update and merge works, decide tasks, and follow what other agencies change.
about-publishers = Get ISWCs for new works through your agency, and find those of your back catalogue.
about-labels = Link your recordings to their works, and get an ISWC in time for a release.
about-third-parties = Look up works in bulk by ISWC, by work code, or by title and creators.
about-interests = Works registered or changed in the period that the agency holds, or on which it represents a party.
about-publisher-allocations = New ISWCs that publishers asked for, and the share that an agency has since submitted itself.
about-technical-rejections = Requests and files that could not be read.
about-business-rejections = Requests that a rule refused, by error code.
about-service-levels = Reply times, file turnaround and the age of tasks, against their targets.
about-allocations = New ISWCs, beside the period just before and the same period a year earlier.
about-resolutions = Which publishers asked for which works, and what they were told.

column-iswc = ISWC
column-title = Title
column-creators = Creators
column-allocated-by = Allocated by
column-work-codes = Work codes
column-merged-into = Merged into
column-created = Registered
column-changed = Last changed
column-month = Month
column-publisher = Publisher
column-name-number = IPI name number
column-allocated = Allocated
column-confirmed = Confirmed
column-confirmed-percent = Confirmed (%)
column-time = Time (UTC)
column-agency = Agency
column-channel = Channel
column-sender = Sent by
column-work-code = Work code
column-code = Error code
column-message = Message
column-rejected = Rejected
column-work-codes-affected = Work codes affected
column-latest = Latest
column-percent-of-requests = Share of all requests (%)
column-measure = Measure
column-target = Target
column-count = Count
column-within-target-percent = Within target (%)
column-mean = Mean
column-longest = Longest
column-period = Period
column-previous-period = Previous period
column-year-before = A year earlier
mismatch-NoSharedCreator = shares no creator with the work that stays. Check that they are one work.
mismatch-UnrelatedTitles = has nothing in its titles in common with the work that stays. Check that they are one work.
job-workflows = Approving overdue tasks
job-notifications = Notification files
job-digests = Daily digests
job-duplicates = Finding duplicates
job-tidy = Tidying up
order-workcode = Work code
order-title = Title
order-iswc = ISWC
order-latest = Latest change first
session-ended = Your session has ended, so nothing was saved. Sign in, and what you typed comes back.
form-restored = This was not sent, because its session had ended. Check it and send it again.
