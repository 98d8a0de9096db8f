# Messages that are looked up by a code.

days-left = { $count ->
    [0] Approuvée d’office aujourd’hui
    [one] 1 jour restant
   *[other] { $count } jours restants
}
tasks-Approved = { $count ->
    [one] { $count } tâche approuvée.
   *[other] { $count } tâches approuvées.
}
tasks-Rejected = { $count ->
    [one] { $count } tâche rejetée.
   *[other] { $count } tâches rejetées.
}
pairs-Confirm = { $count ->
    [one] { $count } paire fusionnée.
   *[other] { $count } paires fusionnées.
}
pairs-Dismiss = { $count ->
    [one] { $count } paire écartée.
   *[other] { $count } paires écartées.
}
because-same-title = Les créateurs concordent, et « { $sent } » est le même titre que « { $stored } ».
because-close-title = Les créateurs concordent, et « { $sent } » est assez proche de « { $stored } ».

did-Added = { $agency } a déclaré l’œuvre.
did-Imported = La fiche de { $agency } a été importée.
did-Updated = { $agency } a modifié sa déclaration.
did-Moved = { $agency } a déplacé sa déclaration vers une autre œuvre.
did-Deleted = { $agency } a supprimé sa déclaration.
did-Merged = { $agency } a fusionné des œuvres.
did-Demerged = { $agency } a défait une fusion.
did-Split = { $agency } a détaché sa déclaration pour en faire une œuvre distincte.
did-Undone = La modification rejetée par { $agency } a été annulée.
did-Approved = { $agency } a approuvé une modification.
did-Rejected = { $agency } a rejeté une modification.
did-Cancelled = { $agency } a annulé sa tâche.

undo-Updated = Le titre et les créateurs retrouvent leur état antérieur. Les modifications que la même déclaration leur a apportées depuis sont également annulées.
undo-Deleted = La déclaration supprimée est rétablie.
undo-Merged = Les œuvres fusionnées redeviennent indépendantes.
undo-Demerged = Les œuvres sont de nouveau fusionnées.
undo-Split = La nouvelle œuvre est fusionnée dans celle-ci.

effect-NewIswc = Cette œuvre reçoit un nouvel ISWC.
effect-Joined = Cette déclaration est rattachée à
effect-Updated = Votre déclaration est mise à jour sur
effect-Unchanged = Rien ne change sur
effect-Moved = Votre déclaration est déplacée vers
effect-Merged = Votre œuvre est fusionnée dans celle que vous avez indiquée. Votre déclaration reste sur
effect-Demerged = L’œuvre quitte celle dans laquelle elle était fusionnée, et son propre ISWC est remis en usage.
effect-Split = Votre déclaration quitte cette œuvre et reçoit un nouvel ISWC.
effect-Deleted = L’œuvre est conservée, car elle a d’autres déclarations éligibles.
effect-Retired = C’est la dernière déclaration éligible : l’œuvre est retirée et son ISWC devient introuvable.

change-Added = Ajout
change-Imported = Importation
change-Updated = Mise à jour
change-Moved = Déplacement
change-Deleted = Suppression
change-Merged = Fusion
change-Demerged = Défusion
change-Split = Détachement

status-Outstanding = En attente
status-Approved = Approuvée
status-Rejected = Rejetée
status-Cancelled = Annulée

workflow-UpdateApproval = Mise à jour ou suppression
workflow-MergeApproval = Fusion
workflow-DemergeApproval = Défusion ou détachement

side-AssignedToMe = Reçues
side-CreatedByMe = Créées par nous

channel-REST = API
channel-Portal = Portail
channel-File = Fichier
channel-CLI = Ligne de commande
channel-Job = Traitement planifié

credit-C = compositeur
credit-CA = auteur-compositeur
credit-A = auteur
credit-AR = arrangeur
credit-SR = sous-arrangeur
credit-AD = adaptateur
credit-SA = sous-auteur
credit-TR = traducteur
credit-E = éditeur
credit-AM = administrateur
credit-SE = sous-éditeur
credit-PA = participant aux revenus
credit-ES = éditeur substitué
credit-AQ = acquéreur
credit-MA = arrangeur de la musique
credit-TA = adaptateur du texte

role-C = Compositeur (C)
role-CA = Auteur-compositeur (CA)
role-A = Auteur (A)
role-AR = Arrangeur (AR)
role-SR = Sous-arrangeur (SR)
role-AD = Adaptateur (AD)
role-SA = Sous-auteur (SA)
role-TR = Traducteur (TR)
role-E = Éditeur (E)
role-AM = Administrateur (AM)
role-SE = Sous-éditeur (SE)
role-PA = Participant aux revenus (PA)
role-ES = Éditeur substitué (ES)
role-AQ = Acquéreur (AQ)
role-MA = Arrangeur de la musique (MA)
role-TA = Adaptateur du texte (TA)

title-OT = Titre original
title-AT = Titre alternatif
title-CT = Titre d’un composant
title-RT = Titre restreint
title-ET = Titre de recherche supplémentaire
title-ST = Sous-titre
title-TO = Titre original traduit
title-OA = Titre original sans son article
title-TE = Première ligne du texte
title-FT = Titre formel
title-IT = Titre erroné
title-TT = Titre traduit
title-PT = Titre d’une partie
title-OL = Titre original dans son écriture d’origine
title-AL = Titre alternatif dans son écriture d’origine

category-DOM = Nationale
category-INT = Internationale

reason-DIT = Une autre œuvre de même titre
reason-DIA = Un arrangement
reason-DIE = Un extrait
reason-DIC = Une séquence musicale (cue)
reason-DIP = Un autre interprète
reason-DIV = Une autre version, avec des parts différentes

cue-Background = Fond sonore
cue-Logo = Logo sonore
cue-Theme = Générique
cue-Visual = Musique à l’écran
cue-RolledUpCue = Séquences regroupées

derived-ModifiedVersion = Version modifiée
derived-Excerpt = Extrait
derived-Composite = Œuvre composite

user-subscriber = Développeur
user-viewer = Lecteur
user-editor = Rédacteur
user-approver = Approbateur
user-manager = Responsable
user-admin = Administrateur CISAC

purpose-process = Fichier d’échange
purpose-check = Vérification seule
purpose-parties = Registre IPI
purpose-reply = Émis par le registre

format-edi = EDI
format-json = JSON

product-agency = Une société ou un hub
product-publisher = Un éditeur
product-third-party = Un tiers
product-label = Un label

subscription-requested = En attente
subscription-approved = Approuvée
subscription-declined = Refusée

topic-sign-in = Connexions
topic-account = Comptes
topic-key = Clés
topic-setting = Paramètres
topic-data = Données de référence

group-validation = Validation
group-parties = Ayants droit et éligibilité
group-titles = Titres et orthographe
group-matching = Rapprochement
group-operation = Exploitation

source-eligible = Sociétés éligibles
source-non-eligible = Sociétés non éligibles
source-search = Recherches
source-publisher = Éditeurs

differs-Number = Ils sont proches, mais diffèrent par un nombre.
differs-Label = Ils sont proches, mais diffèrent par une lettre servant de repère.
differs-Key = Ils sont proches, mais diffèrent par la tonalité.
differs-Word = Ils sont proches, mais diffèrent par un mot entier.

resembles-heading = Motif
resembles-match = Elle correspond aussi
resembles-version = Sans doute une version, et non un doublon : { $value }
resembles-title = Même titre
resembles-other-title = Un titre alternatif est identique
resembles-article = Seul un article diffère
resembles-script = Même titre dans une autre écriture
resembles-main-title = Même titre sans parenthèses ni suffixes
resembles-beginning = Un titre est le début de l’autre
resembles-ending = Un titre est la fin de l’autre
resembles-spelling = Orthographe proche
resembles-creators = Les créateurs diffèrent en partie
shares-rare-words = Mots rares en commun : { $value }
shares-words = Mots en commun : { $value }
shares-catalogue = Même numéro de catalogue : { $value }
shares-number = Même numéro : { $value }
shares-key = Même tonalité : { $value }

guide-societies = Pour les sociétés
guide-publishers = Pour les éditeurs
guide-labels = Pour les labels
guide-third-parties = Pour les tiers

report-interests = Œuvres dans lesquelles nous avons un intérêt
report-publisher-allocations = Attributions pour les éditeurs
report-technical-rejections = Rejets techniques
report-business-rejections = Rejets métier
report-service-levels = Niveaux de service
report-allocations = ISWC attribués
report-resolutions = Résolutions des éditeurs

about-societies = Déclarez, mettez à jour et fusionnez des œuvres, statuez sur les tâches et suivez les modifications des autres sociétés.
about-publishers = Obtenez par votre société les ISWC de vos nouvelles œuvres, et retrouvez ceux de votre fonds de catalogue.
about-labels = Reliez vos enregistrements à leurs œuvres, et obtenez un ISWC à temps pour une sortie.
about-third-parties = Consultez des œuvres en masse par ISWC, par code d’œuvre ou par titre et créateurs.
about-interests = Œuvres enregistrées ou modifiées sur la période, que la société a déclarées ou dont elle représente un ayant droit.
about-publisher-allocations = Nouveaux ISWC demandés par des éditeurs, et part de ceux qu’une société a déclarés elle-même depuis.
about-technical-rejections = Requêtes et fichiers qui n’ont pas pu être lus.
about-business-rejections = Requêtes refusées par une règle, par code d’erreur.
about-service-levels = Temps de réponse, délai de traitement des fichiers et ancienneté des tâches, au regard de leurs objectifs.
about-allocations = Nouveaux ISWC, comparés à la période précédente et à la même période un an plus tôt.
about-resolutions = Quels éditeurs ont demandé quelles œuvres, et la réponse qu’ils ont reçue.

column-iswc = ISWC
column-title = Titre
column-creators = Créateurs
column-allocated-by = Attribué par
column-work-codes = Codes d’œuvre
column-merged-into = Fusionnée dans
column-created = Enregistrée le
column-changed = Dernière modification
column-month = Mois
column-publisher = Éditeur
column-name-number = Numéro de nom IPI
column-allocated = Attribués
column-confirmed = Confirmés
column-confirmed-percent = Confirmés (%)
column-time = Date et heure (UTC)
column-agency = Société
column-channel = Canal
column-sender = Envoyé par
column-work-code = Code d’œuvre
column-code = Code d’erreur
column-message = Message
column-rejected = Rejets
column-work-codes-affected = Codes d’œuvre concernés
column-latest = Dernier rejet
column-percent-of-requests = Part de toutes les demandes (%)
column-measure = Indicateur
column-target = Objectif
column-count = Nombre
column-within-target-percent = Dans l’objectif (%)
column-mean = Moyenne
column-longest = Maximum
column-period = Période
column-previous-period = Période précédente
column-year-before = Un an plus tôt
mismatch-NoSharedCreator = n’a aucun créateur en commun avec l’œuvre conservée. Vérifiez qu’il s’agit de la même œuvre.
mismatch-UnrelatedTitles = n’a aucun mot de titre en commun avec l’œuvre conservée. Vérifiez qu’il s’agit de la même œuvre.
job-workflows = Approbation des tâches échues
job-notifications = Fichiers de notification
job-digests = Résumés quotidiens
job-duplicates = Recherche de doublons
job-tidy = Nettoyage
order-workcode = Code d’œuvre
order-title = Titre
order-iswc = ISWC
order-latest = Dernière modification d’abord
session-ended = Votre session a pris fin : rien n’a été enregistré. Connectez-vous pour retrouver votre saisie.
form-restored = Ceci n’a pas été envoyé, car la session avait pris fin. Vérifiez et renvoyez.
