## The site

agenda = Veranstaltungen
skip_to_content = Zum Inhalt springen
main_menu = Hauptmenü
footer_menu = Fußzeile
language = Sprache
venues = Orte
past_events = Vergangene Veranstaltungen
upcoming_events = Demnächst
see_all_events = Alle Veranstaltungen ansehen
suggest_event = Veranstaltung vorschlagen
data_credit = Veröffentlicht auf OpenAgenda
demo_notice = Demo: Diese Stadt ist erfunden.
demo_how = Für Ihren Kalender starten Sie „parvis init“ oder setzen PORTAL_AGENDA_UID und PORTAL_KEY.
yes = Ja
no = Nein
copy = Kopieren
copied = Kopiert
quoted = „{ $text }“
decimal_mark = ,

## Dates

time = { $hour }:{ $minute } Uhr
time_on_the_hour = { $hour } Uhr
all_day = Ganztägig
zone_time = Ortszeit { $city }
today = Heute
from = ab { $date }
until = bis { $date }
until_time = bis { $time }
more_dates = { $count ->
    [one] + { $count } Termin
   *[other] + { $count } Termine
    }
date_count = { $count ->
    [one] { $count } Termin
   *[other] { $count } Termine
    }

## Searching

search = Suchen
search_label = Veranstaltung suchen
search_placeholder = Konzert, Workshop, Ort…
search_as_typed = Nach den Wörtern „{ $text }“ suchen
shortcuts = Schnellauswahl
when_today = Heute
when_tonight = Heute Abend
when_tomorrow = Morgen
when_weekend = Dieses Wochenende
when_week = Diese Woche
when_7days = Die nächsten 7 Tage
when_nextweek = Nächste Woche
when_month = Diesen Monat
when_nextmonth = Nächsten Monat
day_morning = { $day }, vormittags
day_afternoon = { $day }, nachmittags
day_evening = { $day }, abends
for_children = Für Kinder
free = Kostenlos
children_weekend = Am Wochenende mit Kindern
near_me = In meiner Nähe
near_me_failed = Ihr Standort konnte nicht ermittelt werden.
within_km = Im Umkreis von { $km } km
relative_passed = Vergangen
relative_current = Laufend
relative_upcoming = Bevorstehend
chosen_events = Ausgewählte Veranstaltungen
created = Hinzugefügt
updated = Aktualisiert
filters = Filter
apply_filters = Filter anwenden
active_filters = Aktive Filter
remove_filter = Filter entfernen
clear_filters = Filter zurücksetzen
show_more = Weitere Optionen
dates = Zeitraum
apply_dates = Zeitraum übernehmen
date_from = Von
date_to = Bis
facet_city = Stadt
facet_locationUid = Ort
facet_keyword = Schlagwörter
facet_age = Alter
facet_accessibility = Barrierefreiheit
facet_attendanceMode = Teilnahme
facet_status = Status
facet_featured = Empfohlen
facet_district = Stadtteil
facet_department = Departement
facet_region = Region
facet_countryCode = Land
facet_originAgendaUid = Quelle
facet_sourceAgendaUid = Übernommen von
facet_adminLevel3 = Gemeindeverband
facet_languages = Sprache
no_value = Keine Angabe

## Results

results = Ergebnisse
event_count = { $count ->
    [0] Keine Veranstaltungen
    [one] { $count } Veranstaltung
   *[other] { $count } Veranstaltungen
    }
upcoming_count = { $count ->
    [0] Keine kommenden Veranstaltungen
    [one] { $count } kommende Veranstaltung
   *[other] { $count } kommende Veranstaltungen
    }
more_events = + { $count } weitere
featured = Unsere Empfehlungen
long_runs = Über längere Zeit
long_runs_all = Alle { $count } ansehen
no_results = Nichts gefunden
no_results_hint = Entfernen Sie einen Filter oder wählen Sie andere Tage.
closest_dates = An anderen Tagen
closest_filters = Mit weniger Filtern
closest_words = Mit einem Teil Ihrer Wörter
past_count = { $count ->
    [one] { $count } vergangene Veranstaltung ansehen
   *[other] { $count } vergangene Veranstaltungen ansehen
    }
views = Ansicht
view_list = Liste
view_month = Monat
pagination = Seiten
page_number = Seite { $count }
printed_page = Seite { $page } von { $count } der Liste: Die übrigen sind hier nicht gedruckt.
previous_page = Vorherige Seite
next_page = Nächste Seite
previous_month = Vorheriger Monat:
earlier_days = Frühere Tage anzeigen
next_month = Nächster Monat:
venue_month = Nach Monat ansehen
favourites = Favoriten
favourite_add = Favorit
favourites_empty = Tippen Sie auf das Herz einer Veranstaltung, um sie hier zu finden.

## The map

map = Karte
map_load = Karte anzeigen
map_notice = Die Karte wird von einem externen Dienst geladen.
map_failed = Die Karte konnte nicht geladen werden.
map_search_area = In diesem Gebiet suchen
map_area = Kartenausschnitt
map_zoom_in = Vergrößern
map_zoom_out = Verkleinern
map_close = Schließen
map_venues = Die Orte

## An event

status_scheduled = Geplant
status_rescheduled = Neuer Termin
status_moved_online = Findet online statt
status_postponed = Verschoben
status_full = Ausgebucht
status_cancelled = Abgesagt
attendance_on_site = Vor Ort
attendance_online = Online
attendance_mixed = Vor Ort und online
accessibility_mi = Mobilitätseinschränkung
accessibility_hi = Hörbehinderung
accessibility_vi = Sehbehinderung
accessibility_pi = Psychische Beeinträchtigung
accessibility_ii = Kognitive Beeinträchtigung
age_any = Jedes Alter
age_from = { $min ->
    [one] Ab { $min } Jahr
   *[other] Ab { $min } Jahren
    }
age_up_to = { $max ->
    [one] Bis { $max } Jahr
   *[other] Bis { $max } Jahre
    }
age_exactly = { $min ->
    [one] { $min } Jahr
   *[other] { $min } Jahre
    }
age_between = { $min } bis { $max } Jahre
past_event = Diese Veranstaltung ist vorbei.
past_date = Dieser Termin ist vorbei, weitere folgen.
date = Termin
next_date = Nächster Termin
last_date = Letzter Termin
now_on = Läuft gerade
all_dates = Alle Termine
past_dates = Vergangene Termine
about = Beschreibung
practical = Gut zu wissen
venue = Ort
getting_there = Anreise
directions = Route
access = Zugang
conditions = Preise und Bedingungen
registration = Anmeldung
book = Buchen oder informieren
online_access = Online teilnehmen
age = Alter
accessibility = Barrierefreiheit
keywords = Schlagwörter
image_credits = Bild:
video_play = Abspielen ({ $service })
video_notice = Der Player stammt von einem externen Dienst, der Tracker setzen kann.
published_by = Veröffentlicht von
updated_on = Aktualisiert am
permalink = Permanenter Link
share = Teilen
share_email = E-Mail
copy_link = Link kopieren
related = Das könnte Sie auch interessieren
back_to_list = Zurück zur Liste
event_navigation = Weitere Veranstaltungen der Liste
previous_event = Zurück
next_event = Weiter

## Calendars, exports and embeds

add_to_calendar = In meinen Kalender
subscribe = Diese Liste abonnieren
subscribe_hint = Diese Veranstaltungen erscheinen in Ihrem Kalender und bleiben aktuell.
subscription_whole = Alle Termine vom { $from } bis zum { $to }.
subscription_cut = Termine vom { $from } bis zum { $to }. Spätere kommen nach und nach hinzu.
calendar_app = Meine Kalender-App
calendar_file = iCal-Datei
calendar_file_all_dates = Alle Termine (iCal)
calendar_google = Google Kalender
calendar_outlook = Outlook
calendar_address = Kalenderadresse
export = Exportieren:
column_title = Titel
column_begin = Beginn
column_end = Ende
column_date_count = Anzahl Termine
column_description = Beschreibung
column_address = Adresse
column_url = URL
column_image = Bild
column_latitude = Breitengrad
column_longitude = Längengrad
column_zone = Zeitzone
column_uid = uid
embed_title = In eine Website einbinden
embed_intro = Fügen Sie einen dieser Codes in Ihre Seite ein, um diese Suche dort zu zeigen.
embed_preview = Vorschau ansehen
embed_list_code = Die Liste mit Suche
embed_preview_code = Die nächsten drei Veranstaltungen
embed_portal_code = Die ganze Website

## Publishing

publish_title = Drucken und verbreiten
publish_intro = Die Veranstaltungen dieser Suche, fertig für Papier, E-Mail oder Bildschirm.
publish_change = Filter ändern
publish_apply = Aktualisieren
publish_open = Öffnen
publish_back = Andere Formate
publish_limit = Dieses Format fasst höchstens { $most } Veranstaltungen, die Suche hat { $total }. Wählen Sie einen kürzeren Zeitraum, um alle zu erhalten.
publish_part = { $shown } von { $total } Veranstaltungen. Die übrigen stehen auf der Website.
publish_paper = Papier
publish_booklet = A5-Heft
publish_headings = Überschriften
publish_by_day = Nach Tag
publish_by_category = Nach Kategorie
publish_pictures = Bilder
programme = Programm
programme_hint = Alle Veranstaltungen des Zeitraums, zum Drucken oder als PDF.
programme_word = Text für Word
programme_others = Weitere Veranstaltungen
newsletter = Newsletter
newsletter_hint = Zum Einfügen in Ihr Versandprogramm, das den Abmeldelink ergänzt.
newsletter_file = HTML-Datei
newsletter_text = Textfassung
screen = Infobildschirm
screen_hint = Eine Veranstaltung nach der anderen, quer oder hochkant. Er aktualisiert sich selbst.
screen_pause = Pause
poster = Plakat
poster_hint = Eine Veranstaltung auf einem A4-Blatt, mit QR-Code.
poster_choose = Veranstaltung wählen
print = Drucken oder als PDF speichern
scan_list = Alle Details online
scan_event = Mehr erfahren
date_range = vom { $from } bis { $to }
hours_by_day = { $hours }, je nach Tag
hours_vary = Wechselnde Uhrzeiten
every_day = täglich

## Suggesting an event

suggest_intro = Stellen Sie Ihre Veranstaltung vor, ganz ohne Konto. Sie wird geprüft, bevor sie im Kalender erscheint.
suggest_optional = (freiwillig)
suggest_choose = Auswählen…
suggest_length = Höchstens { $count } Zeichen.
suggest_section_event = Ihre Veranstaltung
suggest_title = Titel
suggest_description = Kurzbeschreibung
suggest_description_hint = Ein oder zwei Sätze, die in Listen erscheinen.
suggest_section_when = Wann?
suggest_section_when_hint = Ein Ende vor dem Beginn gilt für den nächsten Tag.
suggest_date = Datum
suggest_start = Beginn
suggest_end = Ende
suggest_section_more_dates = Weitere Termine oder jede Woche
suggest_section_more_dates_hint = Ein Termin ohne Uhrzeit übernimmt die des ersten.
suggest_repeat_until = Jede Woche wiederholen bis
suggest_repeat_until_hint = Alle angegebenen Termine werden wiederholt.
suggest_other_date = Datum { $number }
suggest_other_start = Beginn { $number }
suggest_other_end = Ende { $number }
suggest_section_where = Wo?
suggest_venue = Ort
suggest_venue_name = Anderer Ort: Name
suggest_venue_name_hint = Falls er nicht in der Liste steht.
suggest_venue_address = Anderer Ort: Adresse
suggest_venue_address_hint = Straße, Postleitzahl und Ort.
suggest_section_details = Längerer Text, Preise, Buchung, online
suggest_long_description = Ausführliche Beschreibung
suggest_conditions = Preise und Bedingungen
suggest_conditions_hint = Zum Beispiel: kostenlos, oder 8 € mit Anmeldung.
suggest_booking = Buchung
suggest_booking_hint = Link, E-Mail-Adresse oder Telefonnummer, mehrere durch Kommas getrennt. Sie werden veröffentlicht.
suggest_online_link = Link zur Online-Teilnahme
suggest_online_link_hint = Lassen Sie bei einer reinen Online-Veranstaltung den Ort frei.
suggest_section_picture = Ein Plakat oder ein Foto
suggest_picture = Bild
suggest_picture_hint = JPEG, PNG, WebP oder GIF, bis 20 MB.
suggest_picture_kept = Ihr gewähltes Bild, das erhalten bleibt
suggest_picture_drop = Dieses Bild entfernen
suggest_picture_credit = Bildnachweis
suggest_picture_credit_hint = Von wem es stammt.
suggest_section_fields = Weitere Angaben
suggest_section_send = Vor dem Senden
suggest_contact = Ihr Kontakt
suggest_contact_hint = Für Rückfragen. Er wird mit der Veranstaltung bei OpenAgenda gespeichert, ist nur für das Team des Kalenders lesbar und wird nie veröffentlicht.
suggest_consent = Ich darf Text und Bild weitergeben und stimme zu, dass sie hier und bei OpenAgenda erscheinen, wo andere sie übernehmen können.
suggest_consent_short = Ihre Zustimmung
suggest_trap = Dieses Feld frei lassen
suggest_send = Vorschlag senden
suggest_not_sent = Noch nicht gesendet
suggest_doubles = Ihre Veranstaltung steht vielleicht schon im Kalender (Links öffnen einen neuen Tab). Ist es eine andere, senden Sie das Formular erneut.
suggest_thanks = Danke, Ihr Vorschlag ist angekommen
suggest_next = Das Team des Kalenders liest ihn und kann ihn bearbeiten. Wird er angenommen, erscheint er im Kalender. Sie erhalten keine automatische Nachricht und müssen ihn nicht erneut senden.
suggest_another = Weitere Veranstaltung vorschlagen
suggest_closed = Dieses Formular ist zurzeit geschlossen. Bitte kommen Sie später wieder.
suggest_elsewhere = Veranstaltung auf anderem Weg vorschlagen
alert_closed = Das Formular wurde soeben geschlossen. Lassen Sie die Seite offen und senden Sie es später erneut.
alert_foreign = Dies kam von einer anderen Website. Stammt es von Ihnen, prüfen Sie es und senden Sie es von hier.
alert_too_large = Das Formular war zu groß, um ganz gelesen zu werden. Verkleinern Sie Bild oder Text und prüfen Sie den Rest.
alert_incomplete = Das Formular kam nicht vollständig an. Prüfen Sie es und senden Sie es erneut.
alert_doubtful = Dies ließ sich nicht von der Nachricht eines Roboters unterscheiden. Warten Sie einige Sekunden und senden Sie erneut.
alert_too_quick = Das ging sehr schnell. Warten Sie einige Sekunden und senden Sie erneut.
alert_expired = Diese Seite war über einen Tag lang offen. Prüfen Sie Ihre Angaben und senden Sie sie erneut.
alert_too_many = Gerade wurden viele Vorschläge gesendet. Lassen Sie die Seite offen und versuchen Sie es in einer Stunde erneut.
alert_not_saved = Wir konnten Ihren Vorschlag nicht speichern; es liegt nicht an Ihnen. Lassen Sie die Seite offen und versuchen Sie es später erneut.
mistake_in_field = { $label } – { $mistake }
mistake_missing = Füllen Sie dieses Feld aus.
mistake_unticked = Kreuzen Sie dies an, um das Formular zu senden.
mistake_choice = Wählen Sie aus der Liste.
mistake_too_long = Kürzen Sie auf { $limit } Zeichen: es sind { $length }.
mistake_too_short = Schreiben Sie mindestens { $limit } Zeichen.
mistake_too_low = Geben Sie mindestens { $limit } an.
mistake_too_high = Geben Sie höchstens { $limit } an.
mistake_integer = Geben Sie eine ganze Zahl an, etwa 12.
mistake_number = Geben Sie eine Zahl an, etwa 7,5.
mistake_date = Geben Sie ein Datum an, etwa 25.10.2030.
mistake_time = Geben Sie eine Uhrzeit an, etwa 20:30.
mistake_past = Dieser Termin ist vorbei.
mistake_length = Das Ende muss vom Beginn abweichen und binnen 24 Stunden folgen.
mistake_overlap = Zwei Termine überschneiden sich.
mistake_no_repeat = Geben Sie einen Tag mindestens eine Woche nach dem ersten Termin an.
mistake_too_many_dates = Das ergibt über { $limit } Termine: enden Sie früher.
mistake_no_venue = Geben Sie einen Ort oder einen Link zur Online-Teilnahme an.
mistake_two_venues = Wählen Sie einen Ort oder beschreiben Sie einen anderen, nicht beides.
mistake_link = Geben Sie eine Webadresse an, etwa www.example.org.
mistake_email = Geben Sie eine E-Mail-Adresse an, etwa name@example.org.
mistake_phone = Geben Sie eine Telefonnummer in Ziffern an.
mistake_booking = Geben Sie nur Links, E-Mail-Adressen oder Telefonnummern an. Alles andere gehört zu den Bedingungen.
mistake_picture = Diese Datei ist kein lesbares JPEG-, PNG-, WebP- oder GIF-Bild. Wählen Sie eine andere.
mistake_picture_bytes = Diese Datei ist größer als { $limit } MB. Wählen Sie eine kleinere.
mistake_picture_pixels = Dieses Bild hat zu viele Pixel. Wählen Sie ein kleineres.
mistake_picture_again = Das Bild konnte diesmal nicht angenommen werden. Wählen Sie es erneut oder fahren Sie ohne fort.

## Consent and accessibility

consent_title = Reichweitenmessung
consent_text = Wir möchten Besuche mit Trackern zählen. Sie können Ihre Wahl unten auf jeder Seite ändern.
consent_accept = Akzeptieren
consent_refuse = Ablehnen
consent_manage = Tracker verwalten
compliance_none = Barrierefreiheit: nicht konform
compliance_partial = Barrierefreiheit: teilweise konform
compliance_full = Barrierefreiheit: vollständig konform
statement_title = Erklärung zur Barrierefreiheit
statement_no_audit = Diese Website wurde noch nicht nach RGAA 4.1 geprüft.
statement_contact = Wenn ein Inhalt nicht zugänglich ist, wenden Sie sich an den Herausgeber, um ihn in anderer Form zu erhalten.

## Errors

not_found_title = Seite nicht gefunden
not_found_text = Unter dieser Adresse gibt es nichts. Versuchen Sie eine Suche.
gone_title = Veranstaltung entfernt
gone_text = Diese Veranstaltung steht nicht mehr im Kalender.
bad_filter_title = Ungültiger Filter
bad_filter_text = Der Wert „{ $value }“ passt nicht zum Filter „{ $name }“.
too_large_title = Anfrage zu lang
too_large_text = Versuchen Sie es mit weniger Filtern.
unavailable_title = Der Kalender wird geladen
unavailable_text = Versuchen Sie es gleich noch einmal.
