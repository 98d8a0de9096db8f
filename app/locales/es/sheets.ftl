# Formats
file-formats = Formatos de archivo
file-formats-hint = Una hoja de cálculo (XLSX, ODS o CSV), CWR, EDI o JSON. Verá lo que haría una hoja de cálculo antes de que se guarde nada.
file-format-guide = Guía (en inglés)
file-format-sample = Ejemplo
file-format-reply = Ejemplo de acuse de recibo
file-format-reply-to = Respuesta a { $name }
file-format-spreadsheets = Hojas de cálculo
file-format-cwr = CWR 2.1 y 2.2
file-format-edi = EDI 3.00
file-format-agency-json = JSON de sociedades
file-format-publisher-json = JSON de editores
file-format-publisher-flat = Archivo plano de editores
file-format-third-party-json = JSON de terceros

# A file's page
file-confirm = Confirmar y registrar
file-confirmed = Confirmado
file-not-confirmed = Sin confirmar
file-see-the-result = Este archivo se ha confirmado. Ver su resultado.
file-nothing-stored = No se ha guardado nada. { $count ->
    [0] No se aceptaría ninguna entrada.
    [one] Al confirmar se aplica la única entrada aceptada.
   *[other] Al confirmar se aplican las { $count } entradas aceptadas.
}
file-would-do = Lo que haría cada entrada
file-did = Lo que hizo cada entrada
file-similar-to = Se parece a
file-open-in-the-form = Abrir en el formulario
file-show-all = Mostrar todo
file-show-rejected = Mostrar solo los rechazos
file-download-rejected = Descargar las filas rechazadas
placement-New = Nueva
placement-Joined = Unida
placement-Updated = Actualizada
placement-Unchanged = Sin cambios
placement-Accepted = Aceptada
placement-Rejected = Rechazada

# Spreadsheets
sheet-template = Descargar la plantilla
sheet-download-with-iswcs = Descargar la hoja con los ISWC
sheet-columns-heading = Elegir las columnas
sheet-columns-intro = Indique qué contiene cada columna. Se necesitan un código de obra y un título. Las columnas que no se leen vuelven tal cual.
sheet-column-number = Columna { $number }
sheet-column-not-read = No se lee
sheet-party-ipi = Parte { $number }: número IPI
sheet-party-name = Parte { $number }: nombre
sheet-party-role = Parte { $number }: función
sheet-check-with-columns = Comprobar con estas columnas
sheet-names-heading = Nombres sin número IPI
sheet-names-intro = Elija a quién corresponde cada nombre. La elección vale para todas las filas con ese nombre. Se muestran hasta 25 nombres cada vez.
sheet-name-undecided = Sin elegir
sheet-name-unknown = No está en el registro IPI
sheet-check-with-parties = Comprobar con estas partes
