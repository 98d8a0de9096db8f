# Messages that are looked up by a code.

days-left = { $count ->
    [0] Se aprueba automáticamente hoy
    [one] Queda 1 día
   *[other] Quedan { $count } días
}
tasks-Approved = { $count ->
    [one] 1 tarea aprobada.
   *[other] { $count } tareas aprobadas.
}
tasks-Rejected = { $count ->
    [one] 1 tarea rechazada.
   *[other] { $count } tareas rechazadas.
}
pairs-Confirm = { $count ->
    [one] 1 par fusionado.
   *[other] { $count } pares fusionados.
}
pairs-Dismiss = { $count ->
    [one] 1 par descartado.
   *[other] { $count } pares descartados.
}
because-same-title = Los creadores coinciden, y «{ $sent }» es el mismo título que «{ $stored }».
because-close-title = Los creadores coinciden, y «{ $sent }» se parece lo suficiente a «{ $stored }».

did-Added = { $agency } declaró la obra.
did-Imported = Se importó la ficha de { $agency }.
did-Updated = { $agency } modificó su declaración.
did-Moved = { $agency } trasladó su declaración a otra obra.
did-Deleted = { $agency } eliminó su declaración.
did-Merged = { $agency } fusionó obras.
did-Demerged = { $agency } deshizo una fusión.
did-Split = { $agency } separó su declaración como obra aparte.
did-Undone = Se deshizo el cambio que rechazó { $agency }.
did-Approved = { $agency } aprobó un cambio.
did-Rejected = { $agency } rechazó un cambio.
did-Cancelled = { $agency } canceló su tarea.

undo-Updated = El título y los creadores vuelven a su estado anterior. También se deshacen los cambios que la misma declaración les haya hecho después.
undo-Deleted = Se restablece la declaración eliminada.
undo-Merged = Las obras fusionadas vuelven a ser independientes.
undo-Demerged = Las obras vuelven a fusionarse.
undo-Split = La obra nueva se fusiona de nuevo en esta.

effect-NewIswc = Esta obra recibe un ISWC nuevo.
effect-Joined = Esta declaración se une a
effect-Updated = Se actualiza su declaración en
effect-Unchanged = No cambia nada en
effect-Moved = Su declaración se traslada a
effect-Merged = Su obra se fusiona en la que ha indicado. Su declaración permanece en
effect-Demerged = La obra sale de aquella en la que estaba fusionada, y su propio ISWC vuelve a estar en uso.
effect-Split = Su declaración sale de esta obra y recibe un ISWC nuevo.
effect-Deleted = La obra se conserva, porque tiene otras declaraciones elegibles.
effect-Retired = Es la última declaración elegible, así que la obra se retira y su ISWC deja de encontrarse.

change-Added = Alta
change-Imported = Importación
change-Updated = Actualización
change-Moved = Traslado
change-Deleted = Eliminación
change-Merged = Fusión
change-Demerged = Fusión deshecha
change-Split = Separación

status-Outstanding = Pendiente
status-Approved = Aprobada
status-Rejected = Rechazada
status-Cancelled = Cancelada

workflow-UpdateApproval = Actualización o eliminación
workflow-MergeApproval = Fusión
workflow-DemergeApproval = Fusión deshecha o separación

side-AssignedToMe = Asignadas a nosotros
side-CreatedByMe = Creadas por nosotros

channel-REST = API
channel-Portal = Portal
channel-File = Archivo
channel-CLI = Línea de comandos
channel-Job = Proceso programado

credit-C = compositor
credit-CA = compositor y autor
credit-A = autor
credit-AR = arreglista
credit-SR = subarreglista
credit-AD = adaptador
credit-SA = subautor
credit-TR = traductor
credit-E = editor
credit-AM = administrador
credit-SE = subeditor
credit-PA = partícipe en los ingresos
credit-ES = editor sustituto
credit-AQ = adquirente
credit-MA = arreglista de la música
credit-TA = adaptador de la letra

role-C = Compositor (C)
role-CA = Compositor y autor (CA)
role-A = Autor (A)
role-AR = Arreglista (AR)
role-SR = Subarreglista (SR)
role-AD = Adaptador (AD)
role-SA = Subautor (SA)
role-TR = Traductor (TR)
role-E = Editor (E)
role-AM = Administrador (AM)
role-SE = Subeditor (SE)
role-PA = Partícipe en los ingresos (PA)
role-ES = Editor sustituto (ES)
role-AQ = Adquirente (AQ)
role-MA = Arreglista de la música (MA)
role-TA = Adaptador de la letra (TA)

title-OT = Título original
title-AT = Título alternativo
title-CT = Título de un componente
title-RT = Título restringido
title-ET = Título adicional de búsqueda
title-ST = Subtítulo
title-TO = Título original traducido
title-OA = Título original sin artículo
title-TE = Primera línea de la letra
title-FT = Título formal
title-IT = Título incorrecto
title-TT = Título traducido
title-PT = Título de una parte
title-OL = Título original en su propia escritura
title-AL = Título alternativo en su propia escritura

category-DOM = Nacional
category-INT = Internacional

reason-DIT = Otra obra con el mismo título
reason-DIA = Un arreglo
reason-DIE = Un fragmento
reason-DIC = Un bloque musical (cue)
reason-DIP = Otro intérprete
reason-DIV = Otra versión, con participaciones distintas

cue-Background = Música de fondo
cue-Logo = Logo sonoro
cue-Theme = Sintonía
cue-Visual = Música en pantalla
cue-RolledUpCue = Bloques agrupados

derived-ModifiedVersion = Versión modificada
derived-Excerpt = Fragmento
derived-Composite = Obra compuesta

user-subscriber = Desarrollador
user-viewer = Lector
user-editor = Redactor
user-approver = Aprobador
user-manager = Responsable
user-admin = Administrador de la CISAC

purpose-process = Archivo de intercambio
purpose-check = Solo comprobación
purpose-parties = Registro IPI
purpose-reply = Emitido por el registro

format-edi = EDI
format-json = JSON

product-agency = Una sociedad o un hub
product-publisher = Un editor
product-third-party = Un tercero
product-label = Un sello discográfico

subscription-requested = En espera
subscription-approved = Aprobada
subscription-declined = Denegada

topic-sign-in = Inicios de sesión
topic-account = Cuentas
topic-key = Claves
topic-setting = Ajustes
topic-data = Datos de referencia

group-validation = Validación
group-parties = Derechohabientes y elegibilidad
group-titles = Títulos y ortografía
group-matching = Cotejo
group-operation = Funcionamiento

source-eligible = Sociedades elegibles
source-non-eligible = Sociedades no elegibles
source-search = Búsquedas
source-publisher = Editores

differs-Number = Se parecen, pero difieren en un número.
differs-Label = Se parecen, pero difieren en una letra usada como identificador.
differs-Key = Se parecen, pero difieren en la tonalidad.
differs-Word = Se parecen, pero difieren en una palabra entera.

resembles-heading = Motivo
resembles-match = También coincide
resembles-version = Probablemente una versión, no un duplicado: { $value }
resembles-title = Mismo título
resembles-other-title = Un título alternativo es igual
resembles-article = Solo difiere un artículo
resembles-script = Mismo título en otra escritura
resembles-main-title = Mismo título sin paréntesis ni sufijos
resembles-beginning = Un título es el comienzo del otro
resembles-ending = Un título es el final del otro
resembles-spelling = Ortografía parecida
resembles-creators = Los creadores difieren en parte
shares-rare-words = Palabras poco frecuentes en común: { $value }
shares-words = Palabras en común: { $value }
shares-catalogue = Mismo número de catálogo: { $value }
shares-number = Mismo número: { $value }
shares-key = Misma tonalidad: { $value }

guide-societies = Para sociedades
guide-publishers = Para editores
guide-labels = Para sellos discográficos
guide-third-parties = Para terceros

report-interests = Obras en las que tenemos intereses
report-publisher-allocations = Asignaciones para editores
report-technical-rejections = Rechazos técnicos
report-business-rejections = Rechazos por reglas de negocio
report-service-levels = Niveles de servicio
report-allocations = ISWC asignados
report-resolutions = Resoluciones de los editores

about-societies = Declare, actualice y fusione obras, decida tareas y siga los cambios de otras sociedades.
about-publishers = Obtenga ISWC para obras nuevas a través de su sociedad y encuentre los de su fondo de catálogo.
about-labels = Vincule sus grabaciones a sus obras y obtenga un ISWC a tiempo para un lanzamiento.
about-third-parties = Consulte obras en bloque por ISWC, por código de obra o por título y creadores.
about-interests = Obras registradas o modificadas en el periodo que la sociedad ha declarado o en las que representa a un derechohabiente.
about-publisher-allocations = ISWC nuevos solicitados por editores, y proporción que después ha declarado una sociedad por sí misma.
about-technical-rejections = Peticiones y archivos que no se pudieron leer.
about-business-rejections = Peticiones rechazadas por una regla, por código de error.
about-service-levels = Tiempos de respuesta, plazo de proceso de los archivos y antigüedad de las tareas, frente a sus objetivos.
about-allocations = ISWC nuevos, junto al periodo anterior y al mismo periodo de un año antes.
about-resolutions = Qué editores preguntaron por qué obras, y qué se les respondió.

column-iswc = ISWC
column-title = Título
column-creators = Creadores
column-allocated-by = Asignado por
column-work-codes = Códigos de obra
column-merged-into = Fusionada en
column-created = Fecha de registro
column-changed = Última modificación
column-month = Mes
column-publisher = Editor
column-name-number = Número de nombre IPI
column-allocated = Asignados
column-confirmed = Confirmados
column-confirmed-percent = Confirmados (%)
column-time = Fecha y hora (UTC)
column-agency = Sociedad
column-channel = Canal
column-sender = Enviado por
column-work-code = Código de obra
column-code = Código de error
column-message = Mensaje
column-rejected = Rechazos
column-work-codes-affected = Códigos de obra afectados
column-latest = Último rechazo
column-percent-of-requests = Parte de todas las solicitudes (%)
column-measure = Indicador
column-target = Objetivo
column-count = Cantidad
column-within-target-percent = Dentro del objetivo (%)
column-mean = Media
column-longest = Máximo
column-period = Periodo
column-previous-period = Periodo anterior
column-year-before = Un año antes
mismatch-NoSharedCreator = no comparte ningún creador con la obra que se conserva. Compruebe que son la misma obra.
mismatch-UnrelatedTitles = no tiene nada en común en sus títulos con la obra que se conserva. Compruebe que son la misma obra.
job-workflows = Aprobación de tareas vencidas
job-notifications = Archivos de notificación
job-digests = Resúmenes diarios
job-duplicates = Búsqueda de duplicados
job-tidy = Limpieza
order-workcode = Código de obra
order-title = Título
order-iswc = ISWC
order-latest = Último cambio primero
session-ended = Su sesión ha terminado y no se ha guardado nada. Inicie sesión y recuperará lo que escribió.
form-restored = Esto no se envió porque la sesión había terminado. Revíselo y envíelo de nuevo.
