# Formats
file-formats = Formats de fichier
file-formats-hint = Un tableur (XLSX, ODS ou CSV), CWR, EDI ou JSON. Vous voyez ce que ferait un tableur avant tout enregistrement.
file-format-guide = Guide (en anglais)
file-format-sample = Exemple
file-format-reply = Exemple d’accusé de réception
file-format-reply-to = Réponse à { $name }
file-format-spreadsheets = Tableurs
file-format-cwr = CWR 2.1 et 2.2
file-format-edi = EDI 3.00
file-format-agency-json = JSON des sociétés
file-format-publisher-json = JSON des éditeurs
file-format-publisher-flat = Fichier plat des éditeurs
file-format-third-party-json = JSON des tiers

# A file's page
file-confirm = Confirmer et enregistrer
file-confirmed = Confirmé
file-not-confirmed = Non confirmé
file-see-the-result = Ce fichier a été confirmé. Voir son résultat.
file-nothing-stored = Rien n’a été enregistré. { $count ->
    [0] Aucune entrée ne serait acceptée.
    [one] La confirmation applique la seule entrée acceptée.
   *[other] La confirmation applique les { $count } entrées acceptées.
}
file-would-do = Ce que ferait chaque entrée
file-did = Ce qu’a fait chaque entrée
file-similar-to = Ressemble à
file-open-in-the-form = Ouvrir dans le formulaire
file-show-all = Tout afficher
file-show-rejected = N’afficher que les rejets
file-download-rejected = Télécharger les lignes rejetées
placement-New = Nouvelle
placement-Joined = Rattachée
placement-Updated = Mise à jour
placement-Unchanged = Inchangée
placement-Accepted = Acceptée
placement-Rejected = Rejetée

# Spreadsheets
sheet-template = Télécharger le modèle
sheet-download-with-iswcs = Télécharger la feuille avec les ISWC
sheet-columns-heading = Choisir les colonnes
sheet-columns-intro = Indiquez ce que contient chaque colonne. Il faut un code d’œuvre et un titre. Les colonnes non lues reviennent telles quelles.
sheet-column-number = Colonne { $number }
sheet-column-not-read = Non lue
sheet-party-ipi = Ayant droit { $number } : numéro IPI
sheet-party-name = Ayant droit { $number } : nom
sheet-party-role = Ayant droit { $number } : rôle
sheet-check-with-columns = Vérifier avec ces colonnes
sheet-names-heading = Noms sans numéro IPI
sheet-names-intro = Choisissez qui chaque nom désigne. Un choix vaut pour toutes les lignes portant ce nom. Jusqu’à 25 noms sont affichés à la fois.
sheet-name-undecided = Non choisi
sheet-name-unknown = Absent du registre IPI
sheet-check-with-parties = Vérifier avec ces ayants droit
