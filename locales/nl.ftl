## The site

agenda = Agenda
skip_to_content = Naar de inhoud
main_menu = Hoofdmenu
footer_menu = Voettekst
language = Taal
venues = Locaties
past_events = Afgelopen evenementen
upcoming_events = Binnenkort
see_all_events = Alle evenementen bekijken
suggest_event = Evenement aanmelden
data_credit = Gepubliceerd op OpenAgenda
demo_notice = Demo: deze stad is verzonnen.
demo_how = Voer voor uw agenda ‘parvis init’ uit, of stel PORTAL_AGENDA_UID en PORTAL_KEY in.
yes = Ja
no = Nee
copy = Kopiëren
copied = Gekopieerd
quoted = ‘{ $text }’
decimal_mark = ,

## Dates

time = { $hour }.{ $minute } uur
time_on_the_hour = { $hour }.00 uur
all_day = De hele dag
zone_time = tijd in { $city }
today = Vandaag
from = vanaf { $date }
until = tot en met { $date }
until_time = tot { $time }
more_dates = { $count ->
    [one] + { $count } datum
   *[other] + { $count } data
    }
date_count = { $count ->
    [one] { $count } datum
   *[other] { $count } data
    }

## Searching

search = Zoeken
search_label = Een evenement zoeken
search_placeholder = Concert, workshop, locatie…
search_as_typed = Zoek de woorden ‘{ $text }’
shortcuts = Snelkeuzes
when_today = Vandaag
when_tonight = Vanavond
when_tomorrow = Morgen
when_weekend = Dit weekend
when_week = Deze week
when_7days = De komende 7 dagen
when_nextweek = Volgende week
when_month = Deze maand
when_nextmonth = Volgende maand
day_morning = { $day }, ochtend
day_afternoon = { $day }, middag
day_evening = { $day }, avond
for_children = Voor kinderen
free = Gratis
children_weekend = Dit weekend met kinderen
near_me = In de buurt
near_me_failed = Uw locatie kon niet worden bepaald.
within_km = Binnen { $km } km
relative_passed = Afgelopen
relative_current = Nu bezig
relative_upcoming = Binnenkort
chosen_events = Gekozen evenementen
created = Toegevoegd
updated = Bijgewerkt
filters = Filters
apply_filters = Filters toepassen
active_filters = Actieve filters
remove_filter = Filter verwijderen
clear_filters = Filters wissen
show_more = Meer keuzes
dates = Periode
apply_dates = Periode toepassen
date_from = Van
date_to = Tot
facet_city = Plaats
facet_locationUid = Locatie
facet_keyword = Trefwoorden
facet_age = Leeftijd
facet_accessibility = Toegankelijkheid
facet_attendanceMode = Deelname
facet_status = Status
facet_featured = Uitgelicht
facet_district = Wijk
facet_department = Departement
facet_region = Regio
facet_countryCode = Land
facet_originAgendaUid = Bron
facet_sourceAgendaUid = Overgenomen van
facet_adminLevel3 = Samenwerkingsverband
facet_languages = Taal
no_value = Niet opgegeven

## Results

results = Resultaten
event_count = { $count ->
    [0] Geen evenementen
    [one] { $count } evenement
   *[other] { $count } evenementen
    }
upcoming_count = { $count ->
    [0] Geen komende evenementen
    [one] { $count } komend evenement
   *[other] { $count } komende evenementen
    }
more_events = + { $count } meer
featured = Uitgelicht
long_runs = Langlopend
long_runs_all = Bekijk alle { $count }
no_results = Niets gevonden
no_results_hint = Verwijder een filter of probeer andere data.
closest_dates = Op andere data
closest_filters = Met minder filters
closest_words = Met een deel van uw woorden
past_count = { $count ->
    [one] Bekijk { $count } afgelopen evenement
   *[other] Bekijk { $count } afgelopen evenementen
    }
views = Weergave
view_list = Lijst
view_month = Maand
pagination = Pagina’s
page_number = pagina { $count }
printed_page = Pagina { $page } van { $count } van de lijst: de andere zijn hier niet afgedrukt.
previous_page = Vorige pagina
next_page = Volgende pagina
previous_month = Vorige maand:
earlier_days = Eerdere dagen tonen
next_month = Volgende maand:
venue_month = Per maand bekijken
favourites = Favorieten
favourite_add = Favoriet
favourites_empty = Tik op het hartje van een evenement om het hier terug te vinden.

## The map

map = Kaart
map_load = Kaart tonen
map_notice = De kaart wordt van een externe dienst geladen.
map_failed = De kaart kon niet worden geladen.
map_search_area = In dit gebied zoeken
map_area = Kaartgebied
map_zoom_in = Inzoomen
map_zoom_out = Uitzoomen
map_close = Sluiten
map_venues = De locaties

## An event

status_scheduled = Gepland
status_rescheduled = Nieuwe datum
status_moved_online = Verplaatst naar online
status_postponed = Uitgesteld
status_full = Vol
status_cancelled = Geannuleerd
attendance_on_site = Ter plaatse
attendance_online = Online
attendance_mixed = Ter plaatse en online
accessibility_mi = Motorische beperking
accessibility_hi = Auditieve beperking
accessibility_vi = Visuele beperking
accessibility_pi = Psychische beperking
accessibility_ii = Verstandelijke beperking
age_any = Alle leeftijden
age_from = Vanaf { $min } jaar
age_up_to = Tot en met { $max } jaar
age_exactly = { $min } jaar
age_between = { $min } tot en met { $max } jaar
past_event = Dit evenement is afgelopen.
past_date = Deze datum is voorbij, maar er volgen er meer.
date = Datum
next_date = Eerstvolgende datum
last_date = Laatste datum
now_on = Nu bezig
all_dates = Alle data
past_dates = Voorbije data
about = Over
practical = Praktisch
venue = Locatie
getting_there = Bereikbaarheid
directions = Route
access = Toegang
conditions = Prijzen en voorwaarden
registration = Reserveren
book = Reserveren of meer info
online_access = Online deelnemen
age = Leeftijd
accessibility = Toegankelijkheid
keywords = Trefwoorden
image_credits = Beeld:
video_play = Afspelen ({ $service })
video_notice = De speler komt van een externe dienst, die trackers kan plaatsen.
published_by = Gepubliceerd door
updated_on = Bijgewerkt op
permalink = Permanente link
share = Delen
share_email = E-mail
copy_link = Link kopiëren
related = Ook interessant
back_to_list = Terug naar de lijst
event_navigation = Andere evenementen in de lijst
previous_event = Vorige
next_event = Volgende

## Calendars, exports and embeds

add_to_calendar = Aan mijn agenda toevoegen
subscribe = Op deze lijst abonneren
subscribe_hint = Deze evenementen komen in uw agenda en blijven actueel.
subscription_whole = Alle data van { $from } tot en met { $to }.
subscription_cut = Data van { $from } tot en met { $to }. Latere komen er geleidelijk bij.
calendar_app = Mijn agenda-app
calendar_file = iCal-bestand
calendar_file_all_dates = Alle data (iCal)
calendar_google = Google Agenda
calendar_outlook = Outlook
calendar_address = Adres van de agenda
export = Exporteren:
column_title = Titel
column_begin = Begin
column_end = Einde
column_date_count = Aantal data
column_description = Beschrijving
column_address = Adres
column_url = URL
column_image = Afbeelding
column_latitude = Breedtegraad
column_longitude = Lengtegraad
column_zone = Tijdzone
column_uid = uid
embed_title = In een website insluiten
embed_intro = Plak een van deze codes in uw pagina om deze zoekopdracht te tonen.
embed_preview = Voorbeeld bekijken
embed_list_code = De lijst, met zoekfunctie
embed_preview_code = De volgende drie evenementen
embed_portal_code = De hele site

## Publishing

publish_title = Afdrukken en verspreiden
publish_intro = De evenementen van deze zoekopdracht, klaar voor papier, e-mail of een scherm.
publish_change = Filters wijzigen
publish_apply = Bijwerken
publish_open = Openen
publish_back = Andere formaten
publish_limit = Dit formaat bevat hoogstens { $most } evenementen en de zoekopdracht heeft er { $total }. Kies een kortere periode om ze allemaal te krijgen.
publish_part = { $shown } van { $total } evenementen. De andere staan op de website.
publish_paper = Papier
publish_booklet = A5-boekje
publish_headings = Rubrieken
publish_by_day = Per dag
publish_by_category = Per categorie
publish_pictures = Afbeeldingen
programme = Programma
programme_hint = Alle evenementen van de periode, om af te drukken of als pdf op te slaan.
programme_word = Tekst voor Word
programme_others = Andere evenementen
newsletter = Nieuwsbrief
newsletter_hint = Om in uw mailprogramma te plakken, dat de afmeldlink toevoegt.
newsletter_file = HTML-bestand
newsletter_text = Tekstversie
screen = Onthaalscherm
screen_hint = Eén evenement tegelijk, liggend of staand. Het werkt zichzelf bij.
screen_pause = Pauze
poster = Affiche
poster_hint = Eén evenement op een A4-blad, met QR-code.
poster_choose = Kies een evenement
print = Afdrukken of opslaan als pdf
scan_list = Alle details online
scan_event = Meer weten
date_range = van { $from } tot en met { $to }
hours_by_day = { $hours }, afhankelijk van de dag
hours_vary = Wisselende tijden
every_day = elke dag

## Suggesting an event

suggest_intro = Stel uw evenement voor, zonder account. Het wordt nagelezen voordat het in de agenda verschijnt.
suggest_optional = (optioneel)
suggest_choose = Kies…
suggest_length = Hoogstens { $count } tekens.
suggest_section_event = Uw evenement
suggest_title = Titel
suggest_description = Korte beschrijving
suggest_description_hint = Een of twee zinnen, getoond in lijsten.
suggest_section_when = Wanneer?
suggest_section_when_hint = Een einde vóór het begin geldt voor de volgende dag.
suggest_date = Datum
suggest_start = Begin
suggest_end = Einde
suggest_section_more_dates = Meer datums, of elke week
suggest_section_more_dates_hint = Een datum zonder tijden krijgt die van de eerste.
suggest_repeat_until = Elke week herhalen tot en met
suggest_repeat_until_hint = Alle opgegeven datums worden herhaald.
suggest_other_date = Datum { $number }
suggest_other_start = Begin { $number }
suggest_other_end = Einde { $number }
suggest_section_where = Waar?
suggest_venue = Locatie
suggest_venue_name = Andere locatie: naam
suggest_venue_name_hint = Als die niet in de lijst staat.
suggest_venue_address = Andere locatie: adres
suggest_venue_address_hint = Straat, postcode en plaats.
suggest_section_details = Langere tekst, prijzen, reserveren, online
suggest_long_description = Uitgebreide beschrijving
suggest_conditions = Prijzen en voorwaarden
suggest_conditions_hint = Bijvoorbeeld: gratis, of € 8 met reservering.
suggest_booking = Reserveren
suggest_booking_hint = Een link, e-mailadres of telefoonnummer, met komma’s ertussen. Ze worden openbaar.
suggest_online_link = Link om online deel te nemen
suggest_online_link_hint = Laat de locatie leeg als het evenement alleen online is.
suggest_section_picture = Een affiche of een foto
suggest_picture = Afbeelding
suggest_picture_hint = JPEG, PNG, WebP of GIF, tot 20 MB.
suggest_picture_kept = De gekozen afbeelding, die bewaard blijft
suggest_picture_drop = Deze afbeelding verwijderen
suggest_picture_credit = Beeldcredit
suggest_picture_credit_hint = Wie haar heeft gemaakt.
suggest_section_fields = Meer gegevens
suggest_section_send = Voor u verzendt
suggest_contact = Hoe we u bereiken
suggest_contact_hint = Voor vragen. Dit wordt met het evenement bewaard op OpenAgenda, waar alleen het team van de agenda het kan lezen, en wordt nooit gepubliceerd.
suggest_consent = Ik mag deze tekst en afbeelding delen, en ga akkoord met publicatie hier en op OpenAgenda, waar anderen ze kunnen overnemen.
suggest_consent_short = Uw toestemming
suggest_trap = Laat dit veld leeg
suggest_send = Voorstel verzenden
suggest_not_sent = Nog niet verzonden
suggest_doubles = Uw evenement staat misschien al in de agenda (links openen in een nieuw tabblad). Is het een ander, verzend het formulier dan opnieuw.
suggest_thanks = Bedankt, we hebben uw voorstel
suggest_next = Het team van de agenda leest het en kan het aanpassen. Als het wordt aanvaard, verschijnt het in de agenda. U krijgt geen automatisch bericht en hoeft het niet opnieuw te verzenden.
suggest_another = Nog een evenement voorstellen
suggest_closed = Dit formulier is nu gesloten. Kom later terug.
suggest_elsewhere = Uw evenement op een andere manier voorstellen
alert_closed = Het formulier is zojuist gesloten. Houd deze pagina open en verzend het later opnieuw.
alert_foreign = Dit kwam van een andere site. Is het van u, controleer het dan en verzend het van hier.
alert_too_large = Het formulier was te groot om helemaal te lezen. Verklein de afbeelding of de tekst en controleer de rest.
alert_incomplete = Het formulier is niet volledig aangekomen. Controleer het en verzend het opnieuw.
alert_doubtful = We konden dit niet onderscheiden van een bericht van een robot. Wacht enkele seconden en verzend het opnieuw.
alert_too_quick = Dat ging erg snel. Wacht enkele seconden en verzend het opnieuw.
alert_expired = Deze pagina stond langer dan een dag open. Controleer uw antwoorden en verzend ze opnieuw.
alert_too_many = Er zijn net veel voorstellen verzonden. Houd deze pagina open en probeer het over een uur opnieuw.
alert_not_saved = We konden uw voorstel niet opslaan; dat ligt niet aan u. Houd deze pagina open en probeer het later opnieuw.
mistake_in_field = { $label } – { $mistake }
mistake_missing = Vul dit veld in.
mistake_unticked = Vink dit aan om het formulier te verzenden.
mistake_choice = Kies uit de lijst.
mistake_too_long = Kort het in tot { $limit } tekens: het zijn er { $length }.
mistake_too_short = Schrijf minstens { $limit } tekens.
mistake_too_low = Geef minstens { $limit } op.
mistake_too_high = Geef hoogstens { $limit } op.
mistake_integer = Geef een geheel getal, zoals 12.
mistake_number = Geef een getal, zoals 7,5.
mistake_date = Geef een datum, zoals 25-10-2030.
mistake_time = Geef een tijd, zoals 20:30.
mistake_past = Deze datum is voorbij.
mistake_length = Het einde moet verschillen van het begin en binnen 24 uur vallen.
mistake_overlap = Twee datums overlappen.
mistake_no_repeat = Geef een dag minstens een week na de eerste datum.
mistake_too_many_dates = Dat zijn meer dan { $limit } datums: stop eerder.
mistake_no_venue = Geef aan waar het plaatsvindt, of een link om online deel te nemen.
mistake_two_venues = Kies een locatie of beschrijf een andere, niet beide.
mistake_link = Geef een webadres, zoals www.example.org.
mistake_email = Geef een e-mailadres, zoals naam@example.org.
mistake_phone = Geef een telefoonnummer, in cijfers.
mistake_booking = Geef alleen links, e-mailadressen of telefoonnummers. De rest hoort bij de voorwaarden.
mistake_picture = Dit bestand is geen leesbare JPEG-, PNG-, WebP- of GIF-afbeelding. Kies een ander.
mistake_picture_bytes = Dit bestand is groter dan { $limit } MB. Kies een kleiner.
mistake_picture_pixels = Deze afbeelding heeft te veel pixels. Kies een kleinere.
mistake_picture_again = De afbeelding kon dit keer niet worden ontvangen. Kies haar opnieuw of ga zonder verder.

## Consent and accessibility

consent_title = Bezoekersstatistieken
consent_text = We willen bezoeken tellen met trackers. U kunt uw keuze onderaan elke pagina wijzigen.
consent_accept = Accepteren
consent_refuse = Weigeren
consent_manage = Trackers beheren
compliance_none = Toegankelijkheid: voldoet niet
compliance_partial = Toegankelijkheid: voldoet gedeeltelijk
compliance_full = Toegankelijkheid: voldoet volledig
statement_title = Toegankelijkheidsverklaring
statement_no_audit = Deze site is nog niet getoetst aan de RGAA 4.1.
statement_contact = Is iets niet toegankelijk, meld het dan aan de uitgever van de site om het in een andere vorm te krijgen.

## Errors

not_found_title = Pagina niet gevonden
not_found_text = Op dit adres staat niets. Probeer te zoeken.
gone_title = Evenement verwijderd
gone_text = Dit evenement staat niet meer in de agenda.
bad_filter_title = Ongeldig filter
bad_filter_text = De waarde ‘{ $value }’ past niet bij het filter ‘{ $name }’.
too_large_title = Verzoek te lang
too_large_text = Probeer het met minder filters.
unavailable_title = De agenda wordt geladen
unavailable_text = Probeer het zo opnieuw.
