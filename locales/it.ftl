## The site

agenda = Agenda
skip_to_content = Vai al contenuto
main_menu = Menu principale
footer_menu = Piè di pagina
language = Lingua
venues = Luoghi
past_events = Eventi passati
upcoming_events = In programma
see_all_events = Vedi tutti gli eventi
suggest_event = Proponi un evento
data_credit = Eventi pubblicati su OpenAgenda
demo_notice = Demo: questa città è inventata.
demo_how = Per la tua agenda, imposta PORTAL_AGENDA_UID e PORTAL_KEY.
yes = Sì
no = No
copy = Copia
copied = Copiato
quoted = «{ $text }»
decimal_mark = ,

## Dates

time = { $hour }:{ $minute }
time_on_the_hour = { $hour }:00
all_day = Tutto il giorno
zone_time = ora di { $city }
today = Oggi
from = dal { $date }
until = fino al { $date }
until_time = fino alle { $time }
more_dates = { $count ->
    [one] + { $count } data
   *[other] + { $count } date
    }
date_count = { $count ->
    [one] { $count } data
   *[other] { $count } date
    }

## Searching

search = Cerca
search_label = Cerca un evento
search_placeholder = Concerto, laboratorio, luogo…
search_as_typed = Cerca le parole «{ $text }»
shortcuts = Scorciatoie
when_today = Oggi
when_tonight = Stasera
when_tomorrow = Domani
when_weekend = Questo weekend
when_week = Questa settimana
when_7days = I prossimi 7 giorni
when_nextweek = La settimana prossima
when_month = Questo mese
when_nextmonth = Il mese prossimo
day_morning = { $day }, mattina
day_afternoon = { $day }, pomeriggio
day_evening = { $day }, sera
for_children = Per bambini
free = Gratis
children_weekend = Questo weekend con i bambini
near_me = Vicino a me
near_me_failed = Impossibile ottenere la tua posizione.
within_km = Entro { $km } km
relative_passed = Passati
relative_current = In corso
relative_upcoming = In arrivo
chosen_events = Eventi scelti
created = Aggiunto
updated = Aggiornato
filters = Filtri
apply_filters = Applica i filtri
active_filters = Filtri attivi
remove_filter = Rimuovi il filtro
clear_filters = Cancella i filtri
show_more = Altre opzioni
dates = Date
apply_dates = Usa queste date
date_from = Dal
date_to = Al
facet_city = Comune
facet_locationUid = Luogo
facet_keyword = Parole chiave
facet_age = Età
facet_accessibility = Accessibilità
facet_attendanceMode = Partecipazione
facet_status = Stato
facet_featured = In evidenza
facet_district = Quartiere
facet_department = Dipartimento
facet_region = Regione
facet_countryCode = Paese
facet_originAgendaUid = Fonte
facet_sourceAgendaUid = Ripreso da
facet_adminLevel3 = Unione di comuni
facet_languages = Lingua
no_value = Non indicato

## Results

results = Risultati
event_count = { $count ->
    [0] Nessun evento
    [one] { $count } evento
   *[other] { $count } eventi
    }
upcoming_count = { $count ->
    [0] Nessun evento in programma
    [one] { $count } evento in programma
   *[other] { $count } eventi in programma
    }
more_events = { $count ->
    [one] + { $count } altro
   *[other] + altri { $count }
    }
featured = In evidenza
long_runs = Di lunga durata
long_runs_all = Vedi tutti e { $count }
no_results = Niente in programma
no_results_hint = Rimuovi un filtro o prova altre date.
closest_dates = In altre date
closest_filters = Con meno filtri
closest_words = Con alcune delle parole cercate
past_count = { $count ->
    [one] Vedi { $count } evento passato
   *[other] Vedi { $count } eventi passati
    }
views = Vista
view_list = Elenco
view_month = Mese
pagination = Pagine
page_number = pagina { $count }
printed_page = Pagina { $page } di { $count } dell’elenco: le altre non sono stampate qui.
previous_page = Pagina precedente
next_page = Pagina successiva
previous_month = Mese precedente:
earlier_days = Mostra i giorni precedenti
next_month = Mese successivo:
venue_month = Vedi per mese
favourites = Preferiti
favourite_add = Preferito
favourites_empty = Tocca il cuore di un evento per ritrovarlo qui.

## The map

map = Mappa
map_load = Mostra la mappa
map_notice = La mappa è caricata da un servizio esterno.
map_failed = Impossibile caricare la mappa.
map_search_area = Cerca in quest’area
map_area = Area della mappa
map_zoom_in = Ingrandisci
map_zoom_out = Riduci
map_close = Chiudi
map_venues = I luoghi

## An event

status_scheduled = In programma
status_rescheduled = Riprogrammato
status_moved_online = Spostato online
status_postponed = Rinviato
status_full = Esaurito
status_cancelled = Annullato
attendance_on_site = In presenza
attendance_online = Online
attendance_mixed = In presenza e online
accessibility_mi = Disabilità motoria
accessibility_hi = Disabilità uditiva
accessibility_vi = Disabilità visiva
accessibility_pi = Disabilità psichica
accessibility_ii = Disabilità intellettiva
age_any = Tutte le età
age_from = { $min ->
    [one] Da { $min } anno
   *[other] Da { $min } anni
    }
age_up_to = { $max ->
    [one] Fino a { $max } anno
   *[other] Fino a { $max } anni
    }
age_exactly = { $min ->
    [one] { $min } anno
   *[other] { $min } anni
    }
age_between = Da { $min } a { $max } anni
past_event = Questo evento è concluso.
past_date = Questa data è passata, ma ce ne sono altre.
date = Data
next_date = Prossima data
last_date = Ultima data
now_on = In corso
all_dates = Tutte le date
past_dates = Date passate
about = Descrizione
practical = Informazioni pratiche
venue = Luogo
getting_there = Come arrivare
directions = Indicazioni
access = Accesso
conditions = Prezzi e condizioni
registration = Prenotazione
book = Prenota o informati
online_access = Segui online
age = Età
accessibility = Accessibilità
keywords = Parole chiave
image_credits = Immagine:
video_play = Riproduci ({ $service })
video_notice = Il lettore proviene da un servizio esterno, che può usare tracciatori.
published_by = Pubblicato da
updated_on = Aggiornato il
permalink = Link permanente
share = Condividi
share_email = E-mail
copy_link = Copia il link
related = Da vedere anche
back_to_list = Torna all’elenco
event_navigation = Altri eventi dell’elenco
previous_event = Precedente
next_event = Successivo

## Calendars, exports and embeds

add_to_calendar = Aggiungi al mio calendario
subscribe = Iscriviti a questo elenco
subscribe_hint = Questi eventi entrano nel tuo calendario e restano aggiornati.
subscription_whole = Tutte le date dal { $from } al { $to }.
subscription_cut = Le date dal { $from } al { $to }. Le successive si aggiungono con il passare dei giorni.
calendar_app = La mia app di calendario
calendar_file = File iCal
calendar_file_all_dates = Tutte le date (iCal)
calendar_google = Google Calendar
calendar_outlook = Outlook
calendar_address = Indirizzo del calendario
export = Esporta:
column_title = Titolo
column_begin = Inizio
column_end = Fine
column_date_count = Numero di date
column_description = Descrizione
column_address = Indirizzo
column_url = URL
column_image = Immagine
column_latitude = Latitudine
column_longitude = Longitudine
column_zone = Fuso orario
column_uid = uid
embed_title = Incorpora in un sito
embed_intro = Incolla uno di questi codici nella tua pagina per mostrare questa ricerca.
embed_preview = Vedi l’anteprima
embed_list_code = L’elenco, con ricerca
embed_preview_code = I prossimi tre eventi
embed_portal_code = Tutto il sito

## Publishing

publish_title = Stampa e diffondi
publish_intro = Gli eventi di questa ricerca, pronti per la carta, l’e-mail o uno schermo.
publish_change = Modifica i filtri
publish_apply = Aggiorna
publish_open = Apri
publish_back = Altri formati
publish_limit = Questo formato contiene al massimo { $most } eventi e la ricerca ne ha { $total }. Scegli un periodo più breve per averli tutti.
publish_part = { $shown } eventi su { $total }. Gli altri sono sul sito.
publish_paper = Carta
publish_booklet = Opuscolo A5
publish_headings = Sezioni
publish_by_day = Per giorno
publish_by_category = Per categoria
publish_pictures = Immagini
programme = Programma
programme_hint = Tutti gli eventi del periodo, da stampare o salvare in PDF.
programme_word = Testo per Word
programme_others = Altri eventi
newsletter = Newsletter
newsletter_hint = Da incollare nel tuo strumento di invio, che aggiunge il link per disiscriversi.
newsletter_file = File HTML
newsletter_text = Versione di testo
screen = Schermo d’ingresso
screen_hint = Un evento alla volta, in orizzontale o in verticale. Si aggiorna da solo.
screen_pause = Pausa
poster = Locandina
poster_hint = Un evento su un foglio A4, con il suo codice QR.
poster_choose = Scegli un evento
print = Stampa o salva in PDF
scan_list = Tutti i dettagli online
scan_event = Per saperne di più
date_range = dal { $from } al { $to }
hours_by_day = { $hours } secondo il giorno
hours_vary = Orari variabili
every_day = tutti i giorni

## Consent and accessibility

consent_title = Statistiche di visita
consent_text = Vorremmo contare le visite con dei tracciatori. Puoi cambiare idea in fondo a ogni pagina.
consent_accept = Accetta
consent_refuse = Rifiuta
consent_manage = Gestisci i tracciatori
compliance_none = Accessibilità: non conforme
compliance_partial = Accessibilità: parzialmente conforme
compliance_full = Accessibilità: totalmente conforme
statement_title = Dichiarazione di accessibilità
statement_no_audit = Questo sito non è ancora stato verificato secondo il RGAA 4.1.
statement_contact = Se un contenuto non è accessibile, segnalalo all’editore del sito per riceverlo in un’altra forma.

## Errors

not_found_title = Pagina non trovata
not_found_text = Non c’è nulla a questo indirizzo. Prova a cercare.
gone_title = Evento rimosso
gone_text = Questo evento non è più in agenda.
bad_filter_title = Filtro non valido
bad_filter_text = Il valore «{ $value }» non è adatto al filtro «{ $name }».
too_large_title = Richiesta troppo lunga
too_large_text = Riprova con meno filtri.
unavailable_title = L’agenda è in arrivo
unavailable_text = Riprova tra un attimo.
