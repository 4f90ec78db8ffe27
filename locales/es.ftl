## The site

agenda = Agenda
skip_to_content = Ir al contenido
main_menu = Menú principal
footer_menu = Pie de página
language = Idioma
venues = Lugares
past_events = Eventos pasados
upcoming_events = Próximamente
see_all_events = Ver todos los eventos
suggest_event = Proponer un evento
data_credit = Eventos publicados en OpenAgenda
demo_notice = Demostración: esta ciudad es inventada.
demo_how = Para su agenda, defina PORTAL_AGENDA_UID y PORTAL_KEY.
yes = Sí
no = No
copy = Copiar
copied = Copiado
quoted = «{ $text }»
decimal_mark = ,

## Dates

time = { $hour }:{ $minute }
time_on_the_hour = { $hour }:00
all_day = Todo el día
zone_time = hora de { $city }
today = Hoy
from = desde el { $date }
until = hasta el { $date }
until_time = hasta las { $time }
more_dates = { $count ->
    [one] + { $count } fecha
   *[other] + { $count } fechas
    }
date_count = { $count ->
    [one] { $count } fecha
   *[other] { $count } fechas
    }

## Searching

search = Buscar
search_label = Buscar un evento
search_placeholder = Concierto, taller, lugar…
search_as_typed = Buscar las palabras «{ $text }»
shortcuts = Atajos
when_today = Hoy
when_tonight = Esta noche
when_tomorrow = Mañana
when_weekend = Este fin de semana
when_week = Esta semana
when_7days = Los próximos 7 días
when_nextweek = La semana que viene
when_month = Este mes
when_nextmonth = El mes que viene
day_morning = { $day }, por la mañana
day_afternoon = { $day }, por la tarde
day_evening = { $day }, por la noche
for_children = Para niños
free = Gratis
children_weekend = Este fin de semana con niños
near_me = Cerca de mí
near_me_failed = No se ha podido obtener su ubicación.
within_km = A menos de { $km } km
relative_passed = Pasados
relative_current = En curso
relative_upcoming = Próximos
chosen_events = Eventos elegidos
created = Añadido
updated = Actualizado
filters = Filtros
apply_filters = Aplicar los filtros
active_filters = Filtros activos
remove_filter = Quitar el filtro
clear_filters = Borrar los filtros
show_more = Más opciones
dates = Fechas
apply_dates = Usar estas fechas
date_from = Desde
date_to = Hasta
facet_city = Municipio
facet_locationUid = Lugar
facet_keyword = Palabras clave
facet_age = Edad
facet_accessibility = Accesibilidad
facet_attendanceMode = Asistencia
facet_status = Estado
facet_featured = Destacado
facet_district = Barrio
facet_department = Departamento
facet_region = Región
facet_countryCode = País
facet_originAgendaUid = Fuente
facet_sourceAgendaUid = Tomado de
facet_adminLevel3 = Mancomunidad
facet_languages = Idioma
no_value = Sin especificar

## Results

results = Resultados
event_count = { $count ->
    [0] Ningún evento
    [one] { $count } evento
   *[other] { $count } eventos
    }
upcoming_count = { $count ->
    [0] Ningún evento próximo
    [one] { $count } evento próximo
   *[other] { $count } eventos próximos
    }
more_events = + { $count } más
featured = Destacados
long_runs = De larga duración
long_runs_all = Ver los { $count }
no_results = Nada en cartel
no_results_hint = Quite un filtro o pruebe otras fechas.
closest_dates = En otras fechas
closest_filters = Con menos filtros
closest_words = Con algunas de sus palabras
past_count = { $count ->
    [one] Ver { $count } evento pasado
   *[other] Ver { $count } eventos pasados
    }
views = Vista
view_list = Lista
view_month = Mes
pagination = Páginas
page_number = página { $count }
printed_page = Página { $page } de { $count } de la lista: las demás no se imprimen aquí.
previous_page = Página anterior
next_page = Página siguiente
previous_month = Mes anterior:
earlier_days = Ver los días anteriores
next_month = Mes siguiente:
venue_month = Ver por mes
favourites = Favoritos
favourite_add = Favorito
favourites_empty = Toque el corazón de un evento para encontrarlo aquí.

## The map

map = Mapa
map_load = Mostrar el mapa
map_notice = El mapa se carga desde un servicio externo.
map_failed = No se ha podido cargar el mapa.
map_search_area = Buscar en esta zona
map_area = Zona del mapa
map_zoom_in = Acercar
map_zoom_out = Alejar
map_close = Cerrar
map_venues = Los lugares

## An event

status_scheduled = Programado
status_rescheduled = Reprogramado
status_moved_online = Trasladado a internet
status_postponed = Aplazado
status_full = Completo
status_cancelled = Cancelado
attendance_on_site = Presencial
attendance_online = En línea
attendance_mixed = Presencial y en línea
accessibility_mi = Movilidad reducida
accessibility_hi = Discapacidad auditiva
accessibility_vi = Discapacidad visual
accessibility_pi = Discapacidad psíquica
accessibility_ii = Discapacidad intelectual
age_any = Todas las edades
age_from = { $min ->
    [one] Desde { $min } año
   *[other] Desde { $min } años
    }
age_up_to = { $max ->
    [one] Hasta { $max } año
   *[other] Hasta { $max } años
    }
age_exactly = { $min ->
    [one] { $min } año
   *[other] { $min } años
    }
age_between = De { $min } a { $max } años
past_event = Este evento ya ha pasado.
past_date = Esta fecha ya ha pasado, pero quedan otras.
date = Fecha
next_date = Próxima fecha
last_date = Última fecha
now_on = Ahora mismo
all_dates = Todas las fechas
past_dates = Fechas pasadas
about = Descripción
practical = Información práctica
venue = Lugar
getting_there = Cómo llegar
directions = Itinerario
access = Acceso
conditions = Precios y condiciones
registration = Reserva
book = Reservar o informarse
online_access = Seguir en línea
age = Edad
accessibility = Accesibilidad
keywords = Palabras clave
image_credits = Imagen:
video_play = Reproducir ({ $service })
video_notice = El reproductor es de un servicio externo, que puede instalar rastreadores.
published_by = Publicado por
updated_on = Actualizado el
permalink = Enlace permanente
share = Compartir
share_email = Correo
copy_link = Copiar el enlace
related = También le puede interesar
back_to_list = Volver a la lista
event_navigation = Otros eventos de la lista
previous_event = Anterior
next_event = Siguiente

## Calendars, exports and embeds

add_to_calendar = Añadir a mi calendario
subscribe = Suscribirse a esta lista
subscribe_hint = Estos eventos se añaden a su calendario y se mantienen al día.
subscription_whole = Todas las fechas del { $from } al { $to }.
subscription_cut = Fechas del { $from } al { $to }. Las siguientes se añaden con el paso de los días.
calendar_app = Mi aplicación de calendario
calendar_file = Archivo iCal
calendar_file_all_dates = Todas las fechas (iCal)
calendar_google = Google Calendar
calendar_outlook = Outlook
calendar_address = Dirección del calendario
export = Exportar:
column_title = Título
column_begin = Inicio
column_end = Fin
column_date_count = Número de fechas
column_description = Descripción
column_address = Dirección
column_url = URL
column_image = Imagen
column_latitude = Latitud
column_longitude = Longitud
column_zone = Zona horaria
column_uid = uid
embed_title = Insertar en un sitio
embed_intro = Pegue uno de estos códigos en su página para mostrar esta búsqueda.
embed_preview = Ver la vista previa
embed_list_code = La lista, con búsqueda
embed_preview_code = Los tres próximos eventos
embed_portal_code = Todo el sitio

## Publishing

publish_title = Imprimir y difundir
publish_intro = Los eventos de esta búsqueda, listos para papel, correo o pantalla.
publish_change = Cambiar los filtros
publish_apply = Actualizar
publish_open = Abrir
publish_back = Otros formatos
publish_limit = Este formato admite { $most } eventos como máximo y la búsqueda tiene { $total }. Elija un periodo más corto para tenerlos todos.
publish_part = { $shown } de { $total } eventos. Los demás están en el sitio web.
publish_paper = Papel
publish_booklet = Folleto A5
publish_headings = Secciones
publish_by_day = Por día
publish_by_category = Por categoría
publish_pictures = Imágenes
programme = Programa
programme_hint = Todos los eventos del periodo, para imprimir o guardar en PDF.
programme_word = Texto para Word
programme_others = Otros eventos
newsletter = Boletín
newsletter_hint = Para pegar en su herramienta de envío, que añade el enlace de baja.
newsletter_file = Archivo HTML
newsletter_text = Versión de texto
screen = Pantalla de recepción
screen_hint = Un evento cada vez, en horizontal o en vertical. Se actualiza sola.
screen_pause = Pausa
poster = Cartel
poster_hint = Un evento en una hoja A4, con su código QR.
poster_choose = Elegir un evento
print = Imprimir o guardar en PDF
scan_list = Todos los detalles en línea
scan_event = Más información
date_range = del { $from } al { $to }
hours_by_day = { $hours } según el día
hours_vary = Horarios variables
every_day = todos los días

## Consent and accessibility

consent_title = Medición de audiencia
consent_text = Nos gustaría contar las visitas con rastreadores. Puede cambiar de opinión al pie de cada página.
consent_accept = Aceptar
consent_refuse = Rechazar
consent_manage = Gestionar los rastreadores
compliance_none = Accesibilidad: no conforme
compliance_partial = Accesibilidad: parcialmente conforme
compliance_full = Accesibilidad: plenamente conforme
statement_title = Declaración de accesibilidad
statement_no_audit = Este sitio aún no ha sido auditado según el RGAA 4.1.
statement_contact = Si no puede acceder a algún contenido, avise al editor del sitio para obtenerlo de otra forma.

## Errors

not_found_title = Página no encontrada
not_found_text = No hay nada en esta dirección. Pruebe a buscar.
gone_title = Evento retirado
gone_text = Este evento ya no está en la agenda.
bad_filter_title = Filtro no válido
bad_filter_text = El valor «{ $value }» no sirve para el filtro «{ $name }».
too_large_title = Solicitud demasiado larga
too_large_text = Inténtelo con menos filtros.
unavailable_title = La agenda se está cargando
unavailable_text = Inténtelo de nuevo en un momento.
