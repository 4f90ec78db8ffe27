## The site

agenda = What’s on
skip_to_content = Skip to content
main_menu = Main menu
footer_menu = Footer
language = Language
venues = Venues
past_events = Past events
upcoming_events = Coming up
see_all_events = See all events
suggest_event = Suggest an event
data_credit = Events published on OpenAgenda
demo_notice = Demo: this town is invented.
demo_how = To show your agenda, run “parvis init”, or set PORTAL_AGENDA_UID and PORTAL_KEY.
yes = Yes
no = No
copy = Copy
copied = Copied
quoted = “{ $text }”
decimal_mark = {"."}

## Dates

time = { $hour }:{ $minute }
time_on_the_hour = { $hour }:00
all_day = All day
zone_time = { $city } time
today = Today
from = from { $date }
until = until { $date }
until_time = until { $time }
more_dates = { $count ->
    [one] + { $count } date
   *[other] + { $count } dates
    }
date_count = { $count ->
    [one] { $count } date
   *[other] { $count } dates
    }

## Searching

search = Search
search_label = Search for an event
search_placeholder = Concert, workshop, venue…
search_as_typed = Search for the words “{ $text }”
shortcuts = Shortcuts
when_today = Today
when_tonight = Tonight
when_tomorrow = Tomorrow
when_weekend = This weekend
when_week = This week
when_7days = The next 7 days
when_nextweek = Next week
when_month = This month
when_nextmonth = Next month
day_morning = { $day }, morning
day_afternoon = { $day }, afternoon
day_evening = { $day }, evening
for_children = For children
free = Free
children_weekend = This weekend with children
near_me = Near me
near_me_failed = Your position could not be found.
within_km = Within { $km } km
relative_passed = Past
relative_current = Now on
relative_upcoming = Upcoming
chosen_events = Chosen events
created = Added
updated = Updated
filters = Filters
apply_filters = Apply filters
active_filters = Active filters
remove_filter = Remove the filter
clear_filters = Clear filters
show_more = More choices
dates = Dates
apply_dates = Use these dates
date_from = From
date_to = To
facet_city = Town
facet_locationUid = Venue
facet_keyword = Keywords
facet_age = Age
facet_accessibility = Accessibility
facet_attendanceMode = Attendance
facet_status = Status
facet_featured = Featured
facet_district = District
facet_department = Department
facet_region = Region
facet_countryCode = Country
facet_originAgendaUid = Source
facet_sourceAgendaUid = Taken from
facet_adminLevel3 = Group of towns
facet_languages = Language
no_value = Not specified

## Results

results = Results
event_count = { $count ->
    [0] No events
    [one] { $count } event
   *[other] { $count } events
    }
upcoming_count = { $count ->
    [0] No upcoming events
    [one] { $count } upcoming event
   *[other] { $count } upcoming events
    }
more_events = + { $count } more
featured = Featured
long_runs = Running for a while
long_runs_all = See all { $count }
no_results = Nothing on
no_results_hint = Remove a filter or try other dates.
closest_dates = On other dates
closest_filters = With fewer filters
closest_words = With some of your words
past_count = { $count ->
    [one] See { $count } past event
   *[other] See { $count } past events
    }
views = View
view_list = List
view_month = Month
pagination = Pages
page_number = page { $count }
printed_page = Page { $page } of { $count } of the list: the others are not printed here.
previous_page = Previous page
next_page = Next page
previous_month = Previous month:
earlier_days = Show earlier days
next_month = Next month:
venue_month = See by month
favourites = Favourites
favourite_add = Favourite
favourites_empty = Tap an event’s heart to find it here.

## The map

map = Map
map_load = Show the map
map_notice = The map is loaded from an outside service.
map_failed = The map could not be loaded.
map_search_area = Search this area
map_area = Map area
map_zoom_in = Zoom in
map_zoom_out = Zoom out
map_close = Close
map_venues = The venues

## An event

status_scheduled = Scheduled
status_rescheduled = Rescheduled
status_moved_online = Moved online
status_postponed = Postponed
status_full = Full
status_cancelled = Cancelled
attendance_on_site = In person
attendance_online = Online
attendance_mixed = In person and online
accessibility_mi = Reduced mobility
accessibility_hi = Hearing impairment
accessibility_vi = Visual impairment
accessibility_pi = Mental health condition
accessibility_ii = Learning disability
age_any = All ages
age_from = Ages { $min } and over
age_up_to = Up to age { $max }
age_exactly = Age { $min }
age_between = Ages { $min } to { $max }
past_event = This event is over.
past_date = This date is over, but there are more to come.
date = Date
next_date = Next date
last_date = Last date
now_on = On now
all_dates = All dates
past_dates = Past dates
about = About
practical = Good to know
venue = Venue
getting_there = Getting there
directions = Directions
access = Access
conditions = Prices and conditions
registration = Booking
book = Book or find out more
online_access = Join online
age = Age
accessibility = Accessibility
keywords = Keywords
image_credits = Image:
video_play = Play ({ $service })
video_notice = The player comes from an outside service, which may set trackers.
published_by = Published by
updated_on = Updated on
permalink = Permanent link
share = Share
share_email = Email
copy_link = Copy the link
related = You may also like
back_to_list = Back to the list
event_navigation = Other events in the list
previous_event = Previous
next_event = Next

## Calendars, exports and embeds

add_to_calendar = Add to my calendar
subscribe = Subscribe to this list
subscribe_hint = These events go into your calendar and stay up to date.
subscription_whole = All dates from { $from } to { $to }.
subscription_cut = Dates from { $from } to { $to }. Later ones are added as they draw near.
calendar_app = My calendar app
calendar_file = iCal file
calendar_file_all_dates = All dates (iCal)
calendar_google = Google Calendar
calendar_outlook = Outlook
calendar_address = Calendar address
export = Export:
column_title = Title
column_begin = Start
column_end = End
column_date_count = Number of dates
column_description = Description
column_address = Address
column_url = URL
column_image = Image
column_latitude = Latitude
column_longitude = Longitude
column_zone = Time zone
column_uid = uid
embed_title = Embed in a website
embed_intro = Paste one of these into your page to show this search there.
embed_preview = See a preview
embed_list_code = The list, with search
embed_preview_code = The next three events
embed_portal_code = The whole site

## Publishing

publish_title = Print and publish
publish_intro = The events of this search, ready for paper, for email or for a screen.
publish_change = Change the filters
publish_apply = Update
publish_open = Open
publish_back = Other formats
publish_limit = This holds { $most } events at most, and the search has { $total }. Choose a shorter period to have them all.
publish_part = { $shown } of { $total } events. The others are on the site.
publish_paper = Paper
publish_booklet = A5 booklet
publish_headings = Headings
publish_by_day = By day
publish_by_category = By category
publish_pictures = Pictures
programme = Programme
programme_hint = Every event of the period, to print or to save as a PDF.
programme_word = Text for Word
programme_others = Other events
newsletter = Newsletter
newsletter_hint = To paste into your mailing tool, which adds the link to unsubscribe.
newsletter_file = HTML file
newsletter_text = Text version
screen = Lobby screen
screen_hint = One event at a time, landscape or upright. It keeps itself up to date.
screen_pause = Pause
poster = Poster
poster_hint = One event on an A4 sheet, with its QR code.
poster_choose = Choose an event
print = Print or save as a PDF
scan_list = All the details online
scan_event = Find out more
date_range = from { $from } to { $to }
hours_by_day = { $hours }, depending on the day
hours_vary = Times vary
every_day = every day

## Suggesting an event

suggest_intro = Tell us about your event: you need no account. A moderator reads it before it appears in the agenda.
suggest_optional = (optional)
suggest_choose = Choose…
suggest_length = { $count } characters at most.
suggest_section_event = Your event
suggest_title = Title
suggest_description = Short description
suggest_description_hint = One or two sentences, shown in lists.
suggest_section_when = When?
suggest_section_when_hint = An end before the start is on the next day.
suggest_date = Date
suggest_start = Start
suggest_end = End
suggest_section_more_dates = More dates, or every week
suggest_section_more_dates_hint = A date with no times has those of the first.
suggest_repeat_until = Repeat every week until
suggest_repeat_until_hint = Every date that you give is repeated.
suggest_other_date = Date { $number }
suggest_other_start = Start { $number }
suggest_other_end = End { $number }
suggest_section_where = Where?
suggest_venue = Venue
suggest_venue_name = Another venue: its name
suggest_venue_name_hint = If it is not in the list.
suggest_venue_address = Another venue: its address
suggest_venue_address_hint = Street, postcode and town.
suggest_section_details = Longer text, prices, booking, online
suggest_long_description = Longer text
suggest_conditions = Prices and conditions
suggest_conditions_hint = For instance: free, or €8 with booking.
suggest_booking = How to book
suggest_booking_hint = A link, an e-mail address or a phone number, with commas between several. They will be public.
suggest_online_link = Link to attend online
suggest_online_link_hint = For an event that is online only, leave the venue blank.
suggest_section_picture = A poster or a photo
suggest_picture = Picture
suggest_picture_hint = JPEG, PNG, WebP or GIF, up to 20 MB.
suggest_picture_kept = The picture that you chose, which is kept
suggest_picture_drop = Remove this picture
suggest_picture_credit = Picture credit
suggest_picture_credit_hint = Who made it.
suggest_section_fields = More about it
suggest_section_send = Before you send it
suggest_contact = How to reach you
suggest_contact_hint = In case of a question. It is kept with the event on OpenAgenda, where only the agenda’s team can read it, and is never published.
suggest_consent = I may share this text and picture, and agree to their being published here and on OpenAgenda, where others can reuse them.
suggest_consent_short = Your agreement
suggest_trap = Leave this blank
suggest_send = Send my suggestion
suggest_not_sent = Not sent yet
suggest_doubles = Your event may be in the agenda already (links open in a new tab). If yours is another one, send the form again.
suggest_thanks = Thank you: we have your suggestion
suggest_next = A moderator will read it, and may edit it. If it is accepted, it will appear in the agenda. You will get no automatic message, and there is no need to send it again.
suggest_another = Suggest another event
suggest_closed = This form is closed for now. Please come back later.
suggest_elsewhere = Suggest your event another way
alert_closed = The form has just been closed. Keep this page open, and send it again later.
alert_foreign = This came from another site. If you wrote it, check it and send it from here.
alert_too_large = The form was too large to be read whole. Use a smaller picture or a shorter text, and check what follows it.
alert_incomplete = The form did not arrive whole. Check it, and send it again.
alert_doubtful = We could not tell this from a robot’s message. Wait a few seconds, and send it again.
alert_too_quick = That was very quick. Wait a few seconds, and send it again.
alert_expired = This page had been open for over a day. Check your answers, and send them again.
alert_too_many = Many suggestions have just been sent. Keep this page open, and try again in an hour.
alert_not_saved = We could not save your suggestion, through no fault of yours. Keep this page open, and try again later.
mistake_in_field = { $label } – { $mistake }
mistake_missing = Fill this in.
mistake_unticked = Tick this box to send the form.
mistake_choice = Choose from the list.
mistake_too_long = Shorten it to { $limit } characters: it has { $length }.
mistake_too_short = Write at least { $limit } characters.
mistake_too_low = Give { $limit } or more.
mistake_too_high = Give { $limit } or less.
mistake_integer = Give a whole number, such as 12.
mistake_number = Give a number, such as 7.5.
mistake_date = Give a date, such as 25/10/2030.
mistake_time = Give a time, such as 20:30.
mistake_past = This date is past.
mistake_length = The end must differ from the start, and come within 24 hours.
mistake_overlap = Two dates overlap.
mistake_no_repeat = Give a day at least a week after the first date.
mistake_too_many_dates = That makes over { $limit } dates: end it sooner.
mistake_no_venue = Say where it takes place, or give a link to attend online.
mistake_two_venues = Choose a venue or describe another, but not both.
mistake_link = Give a web address, such as www.example.org.
mistake_email = Give an e-mail address, such as name@example.org.
mistake_phone = Give a phone number, in digits.
mistake_booking = Give only links, e-mail addresses or phone numbers. Anything else goes in the conditions.
mistake_picture = This file cannot be read as a JPEG, PNG, WebP or GIF picture. Choose another.
mistake_picture_bytes = This file is over { $limit } MB. Choose a smaller one.
mistake_picture_pixels = This picture has too many pixels. Choose a smaller one.
mistake_picture_again = The picture could not be taken this time. Choose it again, or go on without it.

## Consent and accessibility

consent_title = Audience measurement
consent_text = We would like to count visits using trackers. You can change your mind at the foot of any page.
consent_accept = Accept
consent_refuse = Refuse
consent_manage = Manage trackers
compliance_none = Accessibility: not compliant
compliance_partial = Accessibility: partly compliant
compliance_full = Accessibility: fully compliant
statement_title = Accessibility statement
statement_no_audit = This site has not yet been audited against the RGAA 4.1.
statement_contact = If you cannot reach some content, tell the site’s publisher to get it in another form.

## Errors

not_found_title = Page not found
not_found_text = There is nothing at this address. Try a search.
gone_title = Event removed
gone_text = This event is no longer in the agenda.
bad_filter_title = Invalid filter
bad_filter_text = The value “{ $value }” does not suit the filter “{ $name }”.
too_large_title = Request too long
too_large_text = Try again with fewer filters.
unavailable_title = The agenda is on its way
unavailable_text = Try again in a moment.
