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
demo_how = Para su agenda, ejecute «parvis init» o defina PORTAL_AGENDA_UID y PORTAL_KEY.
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

## Suggesting an event

suggest_intro = Presente su evento, sin crear una cuenta. Se revisará antes de aparecer en la agenda.
suggest_optional = (opcional)
suggest_choose = Elegir…
suggest_length = { $count } caracteres como máximo.
suggest_section_event = Su evento
suggest_title = Título
suggest_description = Descripción breve
suggest_description_hint = Una o dos frases, que aparecen en las listas.
suggest_section_when = ¿Cuándo?
suggest_section_when_hint = Una hora de fin anterior al inicio cuenta como el día siguiente.
suggest_date = Fecha
suggest_start = Inicio
suggest_end = Fin
suggest_section_more_dates = Más fechas, o cada semana
suggest_section_more_dates_hint = Una fecha sin horario toma el de la primera.
suggest_repeat_until = Repetir cada semana hasta el
suggest_repeat_until_hint = Se repiten todas las fechas indicadas.
suggest_other_date = Fecha { $number }
suggest_other_start = Inicio { $number }
suggest_other_end = Fin { $number }
suggest_section_where = ¿Dónde?
suggest_venue = Lugar
suggest_venue_name = Otro lugar: su nombre
suggest_venue_name_hint = Si no está en la lista.
suggest_venue_address = Otro lugar: su dirección
suggest_venue_address_hint = Calle, código postal y municipio.
suggest_section_details = Texto detallado, precios, reserva, en línea
suggest_long_description = Descripción detallada
suggest_conditions = Precios y condiciones
suggest_conditions_hint = Por ejemplo: gratis, u 8 € con reserva.
suggest_booking = Para reservar
suggest_booking_hint = Un enlace, un correo o un teléfono, separados por comas si hay varios. Serán públicos.
suggest_online_link = Enlace para asistir en línea
suggest_online_link_hint = Si el evento es solo en línea, no indique ningún lugar.
suggest_section_picture = Un cartel o una foto
suggest_picture = Imagen
suggest_picture_hint = JPEG, PNG, WebP o GIF, hasta 20 MB.
suggest_picture_kept = La imagen que eligió, que se conserva
suggest_picture_drop = Quitar esta imagen
suggest_picture_credit = Crédito de la imagen
suggest_picture_credit_hint = Quién la hizo.
suggest_section_fields = Más información
suggest_section_send = Antes de enviar
suggest_contact = Cómo contactarle
suggest_contact_hint = Por si hay dudas. Se guarda con el evento en OpenAgenda, donde solo puede leerlo el equipo de la agenda, y nunca se publica.
suggest_consent = Tengo derecho a difundir este texto y esta imagen, y acepto que se publiquen aquí y en OpenAgenda, donde otros pueden reutilizarlos.
suggest_consent_short = Su consentimiento
suggest_trap = Deje este campo vacío
suggest_send = Enviar mi propuesta
suggest_not_sent = Aún no se ha enviado
suggest_doubles = Puede que su evento ya esté en la agenda (los enlaces se abren en otra pestaña). Si es otro, vuelva a enviar el formulario.
suggest_thanks = Gracias, hemos recibido su propuesta
suggest_next = El equipo de la agenda la leerá y podrá retocarla. Si se acepta, aparecerá en la agenda. No recibirá ningún mensaje automático, y no hace falta reenviarla.
suggest_another = Proponer otro evento
suggest_closed = Este formulario está cerrado por ahora. Vuelva más tarde.
suggest_elsewhere = Proponer su evento de otra forma
alert_closed = El formulario acaba de cerrarse. Deje esta página abierta y envíelo más tarde.
alert_foreign = Este envío viene de otro sitio. Si es suyo, revíselo y envíelo desde aquí.
alert_too_large = El formulario era demasiado grande para leerlo entero. Reduzca la imagen o el texto y revise el resto.
alert_incomplete = El formulario no llegó entero. Revíselo y vuelva a enviarlo.
alert_doubtful = No pudimos distinguir este envío del de un robot. Espere unos segundos y vuelva a enviarlo.
alert_too_quick = Ha sido muy rápido. Espere unos segundos y vuelva a enviarlo.
alert_expired = Esta página llevaba abierta más de un día. Revise sus respuestas y vuelva a enviarlas.
alert_too_many = Se acaban de enviar muchas propuestas. Deje esta página abierta y pruebe dentro de una hora.
alert_not_saved = No pudimos guardar su propuesta, y no es culpa suya. Deje esta página abierta y pruebe más tarde.
mistake_in_field = { $label } – { $mistake }
mistake_missing = Rellene este campo.
mistake_unticked = Marque esta casilla para enviar el formulario.
mistake_choice = Elija en la lista.
mistake_too_long = Acórtelo a { $limit } caracteres: tiene { $length }.
mistake_too_short = Escriba al menos { $limit } caracteres.
mistake_too_low = Indique al menos { $limit }.
mistake_too_high = Indique como máximo { $limit }.
mistake_integer = Indique un número entero, como 12.
mistake_number = Indique un número, como 7,5.
mistake_date = Indique una fecha, como 25/10/2030.
mistake_time = Indique una hora, como 20:30.
mistake_past = Esta fecha ya ha pasado.
mistake_length = El fin debe ser distinto del inicio, y llegar en 24 horas como máximo.
mistake_overlap = Dos fechas se solapan.
mistake_no_repeat = Indique un día al menos una semana después de la primera fecha.
mistake_too_many_dates = Son más de { $limit } fechas: termine antes.
mistake_no_venue = Indique dónde se celebra, o un enlace para asistir en línea.
mistake_two_venues = Elija un lugar o describa otro, pero no ambas cosas.
mistake_link = Indique una dirección web, como www.example.org.
mistake_email = Indique un correo, como nombre@example.org.
mistake_phone = Indique un teléfono, en cifras.
mistake_booking = Indique solo enlaces, correos o teléfonos. Lo demás va en las condiciones.
mistake_picture = Este archivo no es una imagen JPEG, PNG, WebP o GIF legible. Elija otro.
mistake_picture_bytes = Este archivo supera los { $limit } MB. Elija uno más ligero.
mistake_picture_pixels = Esta imagen tiene demasiados píxeles. Elija una más pequeña.
mistake_picture_again = Esta vez no se pudo recibir la imagen. Elíjala de nuevo o siga sin ella.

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
