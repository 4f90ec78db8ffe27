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
demo_how = Per la tua agenda, esegui «parvis init» o imposta PORTAL_AGENDA_UID e PORTAL_KEY.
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

## Suggesting an event

suggest_intro = Presenta il tuo evento, senza creare un account. Sarà riletto prima di comparire nell’agenda.
suggest_optional = (facoltativo)
suggest_choose = Scegli…
suggest_length = Al massimo { $count } caratteri.
suggest_section_event = Il tuo evento
suggest_title = Titolo
suggest_description = Descrizione breve
suggest_description_hint = Una o due frasi, mostrate negli elenchi.
suggest_section_when = Quando?
suggest_section_when_hint = Un’ora di fine precedente all’inizio vale per il giorno dopo.
suggest_date = Data
suggest_start = Inizio
suggest_end = Fine
suggest_section_more_dates = Altre date, o ogni settimana
suggest_section_more_dates_hint = Una data senza orari riprende quelli della prima.
suggest_repeat_until = Ripeti ogni settimana fino al
suggest_repeat_until_hint = Tutte le date indicate vengono ripetute.
suggest_other_date = Data { $number }
suggest_other_start = Inizio { $number }
suggest_other_end = Fine { $number }
suggest_section_where = Dove?
suggest_venue = Luogo
suggest_venue_name = Altro luogo: il nome
suggest_venue_name_hint = Se non è nell’elenco.
suggest_venue_address = Altro luogo: l’indirizzo
suggest_venue_address_hint = Via, CAP e comune.
suggest_section_details = Testo esteso, prezzi, prenotazione, online
suggest_long_description = Descrizione estesa
suggest_conditions = Prezzi e condizioni
suggest_conditions_hint = Per esempio: gratuito, o 8 € su prenotazione.
suggest_booking = Per prenotare
suggest_booking_hint = Un link, un’e-mail o un telefono, separati da virgole se sono più di uno. Saranno pubblici.
suggest_online_link = Link per partecipare online
suggest_online_link_hint = Se l’evento è solo online, non indicare un luogo.
suggest_section_picture = Una locandina o una foto
suggest_picture = Immagine
suggest_picture_hint = JPEG, PNG, WebP o GIF, fino a 20 MB.
suggest_picture_kept = L’immagine che hai scelto, conservata
suggest_picture_drop = Togli questa immagine
suggest_picture_credit = Crediti dell’immagine
suggest_picture_credit_hint = Chi l’ha realizzata.
suggest_section_fields = Altre informazioni
suggest_section_send = Prima di inviare
suggest_contact = Come contattarti
suggest_contact_hint = In caso di domande. Il contatto è conservato con l’evento su OpenAgenda, dove solo la redazione dell’agenda può leggerlo, e non è mai pubblicato.
suggest_consent = Ho il diritto di diffondere questo testo e questa immagine, e accetto che siano pubblicati qui e su OpenAgenda, dove altri possono riusarli.
suggest_consent_short = Il tuo consenso
suggest_trap = Lascia vuoto questo campo
suggest_send = Invia la proposta
suggest_not_sent = Non ancora inviato
suggest_doubles = Il tuo evento è forse già nell’agenda (i link si aprono in una nuova scheda). Se è un altro, invia di nuovo il modulo.
suggest_thanks = Grazie, abbiamo ricevuto la tua proposta
suggest_next = La redazione la leggerà e potrà ritoccarla. Se accettata, comparirà nell’agenda. Non riceverai messaggi automatici, e non serve inviarla di nuovo.
suggest_another = Proponi un altro evento
suggest_closed = Questo modulo è chiuso per ora. Torna più tardi.
suggest_elsewhere = Proponi il tuo evento in un altro modo
alert_closed = Il modulo è appena stato chiuso. Tieni aperta questa pagina e invialo più tardi.
alert_foreign = Questo invio viene da un altro sito. Se è tuo, controllalo e invialo da qui.
alert_too_large = Il modulo era troppo pesante per essere letto tutto. Riduci l’immagine o il testo e controlla il resto.
alert_incomplete = Il modulo non è arrivato intero. Controllalo e invialo di nuovo.
alert_doubtful = Non è stato possibile distinguere questo invio da quello di un robot. Attendi qualche secondo e riprova.
alert_too_quick = È stato molto veloce. Attendi qualche secondo e invia di nuovo.
alert_expired = Questa pagina era aperta da più di un giorno. Controlla le risposte e inviale di nuovo.
alert_too_many = Sono appena state inviate molte proposte. Tieni aperta questa pagina e riprova tra un’ora.
alert_not_saved = Non abbiamo potuto salvare la proposta, e non dipende da te. Tieni aperta questa pagina e riprova più tardi.
mistake_in_field = { $label } – { $mistake }
mistake_missing = Compila questo campo.
mistake_unticked = Spunta questa casella per inviare il modulo.
mistake_choice = Scegli dall’elenco.
mistake_too_long = Accorcia a { $limit } caratteri: sono { $length }.
mistake_too_short = Scrivi almeno { $limit } caratteri.
mistake_too_low = Indica almeno { $limit }.
mistake_too_high = Indica al massimo { $limit }.
mistake_integer = Indica un numero intero, come 12.
mistake_number = Indica un numero, come 7,5.
mistake_date = Indica una data, come 25/10/2030.
mistake_time = Indica un’ora, come 20:30.
mistake_past = Questa data è passata.
mistake_length = La fine deve essere diversa dall’inizio, ed entro 24 ore.
mistake_overlap = Due date si sovrappongono.
mistake_no_repeat = Indica un giorno almeno una settimana dopo la prima data.
mistake_too_many_dates = Sono più di { $limit } date: termina prima.
mistake_no_venue = Indica dove si svolge, o un link per partecipare online.
mistake_two_venues = Scegli un luogo o descrivine un altro, non entrambi.
mistake_link = Indica un indirizzo web, come www.example.org.
mistake_email = Indica un indirizzo e-mail, come nome@example.org.
mistake_phone = Indica un numero di telefono, in cifre.
mistake_booking = Indica solo link, e-mail o telefoni. Il resto va nelle condizioni.
mistake_picture = Questo file non è un’immagine JPEG, PNG, WebP o GIF leggibile. Scegline un altro.
mistake_picture_bytes = Questo file supera { $limit } MB. Scegline uno più leggero.
mistake_picture_pixels = Questa immagine ha troppi pixel. Scegline una più piccola.
mistake_picture_again = Questa volta non è stato possibile ricevere l’immagine. Sceglila di nuovo o continua senza.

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
