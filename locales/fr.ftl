## The site

agenda = Agenda
skip_to_content = Aller au contenu
main_menu = Menu principal
footer_menu = Pied de page
language = Langue
venues = Lieux
past_events = Événements passés
upcoming_events = À venir
see_all_events = Voir tous les événements
suggest_event = Proposer un événement
data_credit = Événements publiés sur OpenAgenda
demo_notice = Démonstration : cette ville est inventée.
demo_how = Pour votre agenda, lancez « parvis init » ou définissez PORTAL_AGENDA_UID et PORTAL_KEY.
yes = Oui
no = Non
copy = Copier
copied = Copié
quoted = « { $text } »
decimal_mark = ,

## Dates

time = { $hour }h{ $minute }
time_on_the_hour = { $hour }h
all_day = Toute la journée
zone_time = { $initial ->
    [vowel] heure d’{ $city }
   *[other] heure de { $city }
    }
today = Aujourd’hui
from = à partir du { $date }
until = jusqu’au { $date }
until_time = jusqu’à { $time }
more_dates = { $count ->
    [one] + { $count } date
   *[other] + { $count } dates
    }
date_count = { $count ->
    [one] { $count } date
   *[other] { $count } dates
    }

## Searching

search = Rechercher
search_label = Rechercher un événement
search_placeholder = Concert, atelier, lieu…
search_as_typed = Chercher les mots « { $text } »
shortcuts = Raccourcis
when_today = Aujourd’hui
when_tonight = Ce soir
when_tomorrow = Demain
when_weekend = Ce week-end
when_week = Cette semaine
when_7days = Les 7 prochains jours
when_nextweek = La semaine prochaine
when_month = Ce mois-ci
when_nextmonth = Le mois prochain
day_morning = { $day }, le matin
day_afternoon = { $day }, l’après-midi
day_evening = { $day }, le soir
for_children = Pour les enfants
free = Gratuit
children_weekend = Ce week-end avec les enfants
near_me = Autour de moi
near_me_failed = Votre position n’a pas pu être obtenue.
within_km = À moins de { $km } km
relative_passed = Passés
relative_current = En cours
relative_upcoming = À venir
chosen_events = Événements choisis
created = Ajout
updated = Mise à jour
filters = Filtres
apply_filters = Appliquer les filtres
active_filters = Filtres actifs
remove_filter = Retirer le filtre
clear_filters = Effacer les filtres
show_more = Plus de choix
dates = Dates
apply_dates = Valider les dates
date_from = Du
date_to = Au
facet_city = Commune
facet_locationUid = Lieu
facet_keyword = Mots-clés
facet_age = Âge
facet_accessibility = Accessibilité
facet_attendanceMode = Participation
facet_status = État
facet_featured = À la une
facet_district = Quartier
facet_department = Département
facet_region = Région
facet_countryCode = Pays
facet_originAgendaUid = Source
facet_sourceAgendaUid = Repris de
facet_adminLevel3 = Intercommunalité
facet_languages = Langue
no_value = Non précisé

## Results

results = Résultats
event_count = { $count ->
    [0] Aucun événement
    [one] { $count } événement
   *[other] { $count } événements
    }
upcoming_count = { $count ->
    [0] Aucun événement à venir
    [one] { $count } événement à venir
   *[other] { $count } événements à venir
    }
more_events = { $count ->
    [one] + { $count } autre
   *[other] + { $count } autres
    }
featured = À la une
long_runs = Sur la durée
long_runs_all = Voir les { $count }
no_results = Rien à l’affiche
no_results_hint = Retirez un filtre ou essayez d’autres dates.
closest_dates = À d’autres dates
closest_filters = Avec moins de filtres
closest_words = Avec une partie de vos mots
past_count = { $count ->
    [one] Voir { $count } événement passé
   *[other] Voir { $count } événements passés
    }
views = Affichage
view_list = Liste
view_month = Mois
pagination = Pages
page_number = page { $count }
printed_page = Page { $page } sur { $count } de la liste : les autres ne sont pas imprimées ici.
previous_page = Page précédente
next_page = Page suivante
previous_month = Mois précédent :
earlier_days = Voir les jours précédents
next_month = Mois suivant :
venue_month = Voir par mois
favourites = Favoris
favourite_add = Favori
favourites_empty = Touchez le cœur d’un événement pour le retrouver ici.

## The map

map = Carte
map_load = Afficher la carte
map_notice = La carte est chargée depuis un service extérieur.
map_failed = La carte n’a pas pu être chargée.
map_search_area = Chercher dans cette zone
map_area = Zone de la carte
map_zoom_in = Zoomer
map_zoom_out = Dézoomer
map_close = Fermer
map_venues = Les lieux

## An event

status_scheduled = Programmé
status_rescheduled = Reprogrammé
status_moved_online = Déplacé en ligne
status_postponed = Reporté
status_full = Complet
status_cancelled = Annulé
attendance_on_site = Sur place
attendance_online = En ligne
attendance_mixed = Sur place et en ligne
accessibility_mi = Handicap moteur
accessibility_hi = Handicap auditif
accessibility_vi = Handicap visuel
accessibility_pi = Handicap psychique
accessibility_ii = Handicap intellectuel
age_any = Tous les âges
age_from = { $min ->
    [one] Dès { $min } an
   *[other] Dès { $min } ans
    }
age_up_to = { $max ->
    [one] Jusqu’à { $max } an
   *[other] Jusqu’à { $max } ans
    }
age_exactly = { $min ->
    [one] { $min } an
   *[other] { $min } ans
    }
age_between = De { $min } à { $max } ans
past_event = Cet événement est passé.
past_date = Cette date est passée, mais d’autres sont à venir.
date = Date
next_date = Prochaine date
last_date = Dernière date
now_on = En ce moment
all_dates = Toutes les dates
past_dates = Dates passées
about = À propos
practical = Infos pratiques
venue = Lieu
getting_there = S’y rendre
directions = Itinéraire
access = Accès
conditions = Tarifs et conditions
registration = Réservation
book = Réserver ou s’informer
online_access = Suivre en ligne
age = Âge
accessibility = Accessibilité
keywords = Mots-clés
image_credits = Image :
video_play = Lire ({ $service })
video_notice = Le lecteur vient d’un service extérieur, qui peut déposer des traceurs.
published_by = Publié par
updated_on = Mis à jour le
permalink = Lien permanent
share = Partager
share_email = E-mail
copy_link = Copier le lien
related = À voir aussi
back_to_list = Retour à la liste
event_navigation = Autres événements de la liste
previous_event = Précédent
next_event = Suivant

## Calendars, exports and embeds

add_to_calendar = Ajouter à mon agenda
subscribe = S’abonner à cette liste
subscribe_hint = Ces événements s’ajoutent à votre agenda et y restent à jour.
subscription_whole = Toutes les dates du { $from } au { $to }.
subscription_cut = Les dates du { $from } au { $to }. Les suivantes s’ajoutent au fil des jours.
calendar_app = Mon application d’agenda
calendar_file = Fichier iCal
calendar_file_all_dates = Toutes les dates (iCal)
calendar_google = Google Agenda
calendar_outlook = Outlook
calendar_address = Adresse du calendrier
export = Exporter :
column_title = Titre
column_begin = Début
column_end = Fin
column_date_count = Nombre de dates
column_description = Description
column_address = Adresse
column_url = URL
column_image = Image
column_latitude = Latitude
column_longitude = Longitude
column_zone = Fuseau horaire
column_uid = uid
embed_title = Intégrer à un site
embed_intro = Collez un de ces codes dans votre page pour y afficher cette recherche.
embed_preview = Voir l’aperçu
embed_list_code = La liste, avec recherche
embed_preview_code = Les trois prochains événements
embed_portal_code = Tout le site

## Publishing

publish_title = Imprimer et diffuser
publish_intro = Les événements de cette recherche, prêts pour le papier, le courriel ou un écran.
publish_change = Modifier les filtres
publish_apply = Mettre à jour
publish_open = Ouvrir
publish_back = Autres formats
publish_limit = Ce format contient { $most } événements au plus, et la recherche en compte { $total }. Choisissez une période plus courte pour les avoir tous.
publish_part = { $shown } événements sur { $total }. Les autres sont sur le site.
publish_paper = Papier
publish_booklet = Livret A5
publish_headings = Rubriques
publish_by_day = Par jour
publish_by_category = Par catégorie
publish_pictures = Images
programme = Programme
programme_hint = Tous les événements de la période, à imprimer ou à enregistrer en PDF.
programme_word = Texte pour Word
programme_others = Autres événements
newsletter = Lettre d’information
newsletter_hint = À coller dans votre outil d’envoi, qui ajoute le lien de désinscription.
newsletter_file = Fichier HTML
newsletter_text = Version texte
screen = Écran d’accueil
screen_hint = Un événement à la fois, à l’horizontale ou à la verticale. Il se met à jour tout seul.
screen_pause = Pause
poster = Affiche
poster_hint = Un événement sur une feuille A4, avec son QR code.
poster_choose = Choisir un événement
print = Imprimer ou enregistrer en PDF
scan_list = Tous les détails en ligne
scan_event = En savoir plus
date_range = du { $from } au { $to }
hours_by_day = { $hours } selon le jour
hours_vary = Horaires variables
every_day = tous les jours

## Suggesting an event

suggest_intro = Présentez votre événement, sans créer de compte. Il sera relu avant de paraître dans l’agenda.
suggest_optional = (facultatif)
suggest_choose = Choisir…
suggest_length = { $count } caractères au plus.
suggest_section_event = Votre événement
suggest_title = Titre
suggest_description = Description courte
suggest_description_hint = Une ou deux phrases, affichées dans les listes.
suggest_section_when = Quand ?
suggest_section_when_hint = Une heure de fin antérieure au début compte pour le lendemain.
suggest_date = Date
suggest_start = Début
suggest_end = Fin
suggest_section_more_dates = Autres dates, ou chaque semaine
suggest_section_more_dates_hint = Une date sans horaires reprend ceux de la première.
suggest_repeat_until = Répéter chaque semaine jusqu’au
suggest_repeat_until_hint = Toutes les dates indiquées sont répétées.
suggest_other_date = Date { $number }
suggest_other_start = Début { $number }
suggest_other_end = Fin { $number }
suggest_section_where = Où ?
suggest_venue = Lieu
suggest_venue_name = Autre lieu : son nom
suggest_venue_name_hint = S’il n’est pas dans la liste.
suggest_venue_address = Autre lieu : son adresse
suggest_venue_address_hint = Rue, code postal et commune.
suggest_section_details = Texte détaillé, tarifs, réservation, en ligne
suggest_long_description = Description détaillée
suggest_conditions = Tarifs et conditions
suggest_conditions_hint = Par exemple : gratuit, ou 8 € sur réservation.
suggest_booking = Pour réserver
suggest_booking_hint = Un lien, un e-mail ou un téléphone, séparés par des virgules s’il y en a plusieurs. Ils seront publics.
suggest_online_link = Lien pour participer en ligne
suggest_online_link_hint = Si l’événement n’a lieu qu’en ligne, n’indiquez pas de lieu.
suggest_section_picture = Une affiche ou une photo
suggest_picture = Image
suggest_picture_hint = JPEG, PNG, WebP ou GIF, 20 Mo au plus.
suggest_picture_kept = L’image que vous avez choisie, conservée
suggest_picture_drop = Retirer cette image
suggest_picture_credit = Crédit de l’image
suggest_picture_credit_hint = Son auteur ou son autrice.
suggest_section_fields = Pour mieux le classer
suggest_section_send = Avant d’envoyer
suggest_contact = Pour vous joindre
suggest_contact_hint = En cas de question. Ce contact est conservé avec l’événement sur OpenAgenda, où seule l’équipe de l’agenda peut le lire. Il n’est jamais publié.
suggest_consent = J’ai le droit de diffuser ce texte et cette image, et j’accepte leur publication ici et sur OpenAgenda, où d’autres peuvent les reprendre.
suggest_consent_short = Votre accord
suggest_trap = Laissez ce champ vide
suggest_send = Envoyer ma proposition
suggest_not_sent = Pas encore envoyé
suggest_doubles = Votre événement est peut-être déjà dans l’agenda (les liens s’ouvrent dans un nouvel onglet). S’il s’agit d’un autre, renvoyez le formulaire.
suggest_thanks = Merci, votre proposition est bien reçue
suggest_next = L’équipe de l’agenda va la relire, et pourra la retoucher. Si elle est retenue, elle paraîtra dans l’agenda. Vous ne recevrez pas de message automatique, et il est inutile de la renvoyer.
suggest_another = Proposer un autre événement
suggest_closed = Ce formulaire est fermé pour le moment. Merci de revenir plus tard.
suggest_elsewhere = Proposer votre événement autrement
alert_closed = Le formulaire vient d’être fermé. Gardez cette page ouverte, et renvoyez-le plus tard.
alert_foreign = Cet envoi vient d’un autre site. Si c’est bien le vôtre, vérifiez-le et envoyez-le d’ici.
alert_too_large = Le formulaire était trop lourd pour être lu en entier. Allégez l’image ou le texte, et vérifiez la suite.
alert_incomplete = Le formulaire n’est pas arrivé en entier. Vérifiez-le, puis renvoyez-le.
alert_doubtful = Cet envoi n’a pas pu être distingué de celui d’un robot. Attendez quelques secondes, puis renvoyez-le.
alert_too_quick = C’est allé très vite. Attendez quelques secondes, puis renvoyez le formulaire.
alert_expired = Cette page était ouverte depuis plus d’un jour. Vérifiez vos réponses, puis renvoyez-les.
alert_too_many = Beaucoup de propositions viennent d’être envoyées. Gardez cette page ouverte, et réessayez dans une heure.
alert_not_saved = Nous n’avons pas pu enregistrer votre proposition, et vous n’y êtes pour rien. Gardez cette page ouverte, et réessayez plus tard.
mistake_in_field = { $label } – { $mistake }
mistake_missing = Remplissez ce champ.
mistake_unticked = Cochez cette case pour envoyer le formulaire.
mistake_choice = Choisissez dans la liste.
mistake_too_long = Raccourcissez à { $limit } caractères : il y en a { $length }.
mistake_too_short = Écrivez au moins { $limit } caractères.
mistake_too_low = Indiquez au moins { $limit }.
mistake_too_high = Indiquez au plus { $limit }.
mistake_integer = Indiquez un nombre entier, comme 12.
mistake_number = Indiquez un nombre, comme 7,5.
mistake_date = Indiquez une date, comme 25/10/2030.
mistake_time = Indiquez une heure, comme 20:30.
mistake_past = Cette date est passée.
mistake_length = La fin doit différer du début, et le suivre de 24 heures au plus.
mistake_overlap = Deux dates se chevauchent.
mistake_no_repeat = Indiquez un jour situé au moins une semaine après la première date.
mistake_too_many_dates = Cela fait plus de { $limit } dates : arrêtez plus tôt.
mistake_no_venue = Indiquez où il a lieu, ou un lien pour participer en ligne.
mistake_two_venues = Choisissez un lieu ou décrivez-en un autre, mais pas les deux.
mistake_link = Indiquez une adresse web, comme www.example.org.
mistake_email = Indiquez une adresse e-mail, comme nom@example.org.
mistake_phone = Indiquez un numéro de téléphone, en chiffres.
mistake_booking = N’indiquez que des liens, des e-mails ou des téléphones. Le reste va dans les conditions.
mistake_picture = Ce fichier n’est pas une image JPEG, PNG, WebP ou GIF lisible. Choisissez-en un autre.
mistake_picture_bytes = Ce fichier dépasse { $limit } Mo. Choisissez-en un plus léger.
mistake_picture_pixels = Cette image a trop de pixels. Choisissez-en une plus petite.
mistake_picture_again = L’image n’a pas pu être reçue cette fois. Choisissez-la de nouveau, ou continuez sans elle.

## Consent and accessibility

consent_title = Mesure d’audience
consent_text = Nous aimerions compter les visites à l’aide de traceurs. Vous pouvez changer d’avis en bas de chaque page.
consent_accept = Accepter
consent_refuse = Refuser
consent_manage = Gérer les traceurs
compliance_none = Accessibilité : non conforme
compliance_partial = Accessibilité : partiellement conforme
compliance_full = Accessibilité : totalement conforme
statement_title = Déclaration d’accessibilité
statement_no_audit = Ce site n’a pas encore fait l’objet d’un audit de conformité au RGAA 4.1.
statement_contact = Si un contenu vous est inaccessible, signalez-le à l’éditeur du site pour l’obtenir sous une autre forme.

## Errors

not_found_title = Page introuvable
not_found_text = Il n’y a rien à cette adresse. Essayez une recherche.
gone_title = Événement retiré
gone_text = Cet événement n’est plus dans l’agenda.
bad_filter_title = Filtre incorrect
bad_filter_text = La valeur « { $value } » ne convient pas au filtre « { $name } ».
too_large_title = Demande trop longue
too_large_text = Recommencez avec moins de filtres.
unavailable_title = L’agenda arrive
unavailable_text = Réessayez dans un instant.
