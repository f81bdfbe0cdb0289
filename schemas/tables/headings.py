"""The other headings that users give a column, in English, German, French and Italian.

Case, accents, spacing and punctuation do not count. Take care with an optional column: a heading
that could mean something else would change a result, where an unread column gets a warning.
"""

# fmt: off
RATIONALE = ("justification", "Begründung", "motivazione")
SEGMENT = (
    "parameter segment", "segment name", "reserving segment", "reserving class",
    "Parametersegment", "segmento", "portfolio", "Portefeuille", "portafoglio",
)
MODEL_SEGMENT = ("Modellsegment", "segment du modèle", "segment de modèle", "segmento del modello")
LOB = (
    "line of business", "line", "business line", "class of business", "Sparte", "Branche",
    "Geschäftszweig", "Versicherungszweig", "ligne d'affaires", "ramo",
)
REGION = ("territory", "Gebiet", "regione")
CONTRACT_TYPE = (
    "type of contract", "treaty type", "type", "Vertragsart", "Vertragstyp", "type de contrat",
    "tipo di contratto", "tipo contratto",
)
COMPONENT = ("Komponente", "composante", "composant", "componente")
CURRENCY = (
    "ccy", "curr", "cur", "currency code", "ISO code", "Währung", "Whg", "Währungscode", "devise",
    "monnaie", "valuta", "moneta", "divisa",
)
_YEARS_OF_LOSS = (
    "accident year", "acc year", "acc yr", "AY", "loss year", "year of loss", "occurrence year",
    "year of occurrence", "loss date", "date of loss", "accident date", "occurrence date",
    "Schadenjahr", "Schadensjahr", "Anfalljahr", "Schadenanfalljahr", "Unfalljahr", "Ereignisjahr",
    "Schadendatum", "année de survenance", "exercice de survenance", "année du sinistre",
    "année de sinistre", "année d'accident", "survenance", "date de survenance",
    "date du sinistre", "anno di accadimento", "anno di avvenimento", "anno del sinistro",
    "anno sinistro", "data del sinistro", "data sinistro", "data di accadimento",
)
_UNDERWRITING_YEARS = (
    "underwriting year", "UY", "UWY", "UW year", "year of account", "treaty year", "policy year",
    "UW yr", "Zeichnungsjahr", "année de souscription", "exercice de souscription",
    "anno di sottoscrizione",
)
YEARS = ("year", "Jahr", "année", "exercice", "anno")
ORIGIN = (
    "origin year", "origin period", "origin quarter", "origin month", "origin date",
    "accident period", "accident quarter", "accident month", "underwriting quarter",
    "Ursprungsjahr", "Schadenquartal", "Anfallquartal", "origine", "année d'origine",
    "anno di origine", "AJ", "SJ", "ZJ", *_YEARS_OF_LOSS, *_UNDERWRITING_YEARS, *YEARS,
)
LOSS_YEAR = (*_YEARS_OF_LOSS, *YEARS)
HISTORY_YEAR = (*_YEARS_OF_LOSS, *_UNDERWRITING_YEARS, *YEARS)
REPORTING_YEAR = (
    "report year", "year reported", "reported year", "notification year", "reporting date",
    "report date", "date reported", "Meldejahr", "Meldedatum", "année de déclaration",
    "date de déclaration", "anno di denuncia", "anno di notifica", "data di denuncia",
)
PAYMENT_DATES = (
    "payment date", "paid date", "date paid", "date of payment", "transaction date",
    "booking date", "Zahlungsdatum", "Zahldatum", "Buchungsdatum", "date de paiement",
    "date du paiement", "date de règlement", "data di pagamento", "data pagamento",
    "data del pagamento",
)
DEVELOPMENT = (
    "dev", "development year", "development lag", "lag", "development months", "months",
    "calendar year", "valuation year", "valuation date", "dev year", "dev yr", "DY", "dev lag",
    "dev period", "development period", "development month", "dev month", "development quarter",
    "dev quarter", "development age", "age", "valuation", "evaluation date", "calendar period",
    "calendar quarter", "payment year", "as at", "as of", "as of date", "date", "Abwicklung",
    "Abwicklungsjahr", "Abwicklungsperiode", "Abwicklungsquartal", "Abwicklungsmonat",
    "Entwicklungsjahr", "Monate", "Kalenderjahr", "Bilanzjahr", "Zahlungsjahr", "Stichtag",
    "Bewertungsstichtag", "Bewertungsdatum", "Datum", "développement", "année de développement",
    "année de déroulement", "mois", "année calendaire", "année civile", "année comptable",
    "date d'évaluation", "date d'arrêté", "sviluppo", "anno di sviluppo", "antidurata", "mesi",
    "anno di calendario", "data di valutazione", "Geschäftsjahr", "Buchungsjahr", "period",
    "Periode", *PAYMENT_DATES,
)
INCREMENTS = (
    "incremental", "increment", "increments", "incremental paid", "paid incremental",
    "incremental incurred", "incremental loss", "incremental amount", "inkrementell", "Inkrement",
    "Zuwachs", "incrémental", "incrément", "incrementale", "incremento",
)
CUMULATIVE = (
    "cum", "cumulated", "cumulative paid", "paid cumulative", "cum paid", "cum paid loss",
    "cumulative payments", "cumulative incurred", "cumulative reported", "cumulative loss",
    "cumulative losses", "cumulative claims", "cumulative amount", "kumuliert", "kumulativ",
    "kumulierte Zahlungen", "Zahlungen kumuliert", "kumulierter Aufwand", "cumulé", "cumul",
    "cumulatif", "montant cumulé", "paiements cumulés", "cumulato", "cumulativo",
    "Schadenzahlungen kumuliert", "kumulierte Schadenzahlungen", "pagato cumulato",
    "importo cumulato", "pagamenti cumulati", *INCREMENTS, "amount", "value", "paid",
    "paid amount", "amount paid", "payment", "payment amount", "incurred", "reported", "Betrag",
    "Zahlung", "Zahlungen", "bezahlt", "montant", "paiement", "importo", "pagamento",
)
CLAIM = (
    "claim id", "claim no", "claim number", "claim reference", "Schadennummer", "Schaden-Nr",
    "numéro de sinistre", "numero sinistro", "numero del sinistro",
)
BF_YEARS = ("k*", "BF Jahre", "années BF", "anni BF")
CV = (
    "CoV", "coefficient of variation", "selected CV", "selected CoV", "CV selected",
    "CoV selected", "chosen CV", "Vko", "VK", "Variationskoeffizient", "gewählter Vko",
    "gewählter Variationskoeffizient", "coefficient de variation", "CV retenu",
    "coefficiente di variazione",
)
BEST_ESTIMATE = (
    "BE", "net best estimate", "best estimate net", "best estimate reserves", "reserve",
    "reserves", "net reserves", "bester Schätzwert", "Rückstellung", "Rückstellungen",
    "Schadenrückstellungen", "Reserven", "meilleure estimation", "provisions", "migliore stima",
    "miglior stima", "riserve", "Schadenrückstellung", "provisions pour sinistres",
    "riserve sinistri", "reserves net", "Best Estimate netto", "Rückstellungen netto",
    "Nettorückstellungen", "Schadenrückstellungen netto", "Reserven netto", "Nettoreserven",
    "provisions nettes", "riserve nette",
)
RESERVES = ("reserve", "Rückstellung", "Rückstellungen", "Reserven", "provisions", "riserve")
PRIOR_ULTIMATE = (
    "a priori ultimate", "a priori", "initial ultimate", "initial expected ultimate",
    "initial expected loss", "BF prior", "a priori Endschaden", "ultime a priori",
    "charge ultime a priori", "costo ultimo a priori",
)
PAID_TO_DATE = (
    "paid", "cumulative paid", "bezahlt", "bisher bezahlt", "Zahlungen", "bezahlte Schäden",
    "payé", "payé à ce jour", "paiements", "pagato", "pagato ad oggi", "pagamenti",
)
PREMIUM = (
    "premiums", "planned premium", "earned premium", "net premium", "Prämie", "Prämien",
    "Planprämie", "verdiente Prämie", "prime", "primes", "premio", "premi", "earned premiums",
    "net earned premium", "verdiente Prämien", "Nettoprämie", "Nettoprämien", "prime acquise",
    "primes acquises", "primes nettes", "premi di competenza", "premi netti",
)
LOSS_RATIO = (
    "LR", "ULR", "ultimate loss ratio", "planned loss ratio", "expected loss ratio",
    "Schadenquote", "Schadensatz", "Schadensquote", "taux de sinistres", "taux de sinistralité",
    "ratio de sinistralité", "sinistralité", "ratio de sinistres", "S/P",
    "ratio S/P", "rapporto sinistri",
    "rapporto sinistri premi", "sinistralità",
)
SD = (
    "StdDev", "StDev", "std", "standard deviation", "Standardabweichung", "Stdabw", "écart-type",
    "deviazione standard", "scarto quadratico medio",
)
LOSS_RATIO_SD = (
    *SD, "sd", "LR sd", "selected sd", "loss ratio StdDev", "loss ratio standard deviation",
    "Standardabweichung Schadenquote",
)
PATTERN_YEAR = (
    "payment year", "development year", "Zahlungsjahr", "Abwicklungsjahr", "année de paiement",
    "anno di pagamento", *YEARS,
)
SHARE_OF_A_PART = ("Anteil", "quote-part", "quota")
SHARE = (*SHARE_OF_A_PART, "part")
CEDED_SHARE = ("ceded", "cession", "retro share", "zedierter Anteil", "part cédée", "quota ceduta")
EARNED_SHARE = ("verdienter Anteil", "part acquise", "quota acquisita")
CORRELATION = ("Korrelation", "correlazione")
EVENT = (
    "event name", "event id", "claim", "claim id", "Ereignis", "Schadenereignis", "événement",
    "sinistre", "evento", "sinistro",
)
AMOUNT = (
    "loss", "loss amount", "gross loss", "ultimate", "ultimate loss", "value", "Betrag",
    "Schadenbetrag", "Schadenhöhe", "Schadenaufwand", "Wert", "montant", "montant du sinistre",
    "valeur", "importo", "valore",
)
MEAN_LOSS = (
    "mean", "mean loss", "Betrag", "Schaden", "mittlerer Schaden", "montant", "perte moyenne",
    "importo",
)
EVENT_RATE = (
    "annual rate", "frequency", "event rate", "Frequenz", "Häufigkeit", "fréquence", "taux",
    "frequenza", "tasso",
)
MAX_LOSS = (
    "maximum loss", "max", "Maximalschaden", "Höchstschaden", "perte maximale", "perdita massima",
)
WEIGHT = (
    "probability", "year weight", "Gewicht", "Wahrscheinlichkeit", "poids", "probabilité", "peso",
    "probabilità",
)
SEVERITY_FACTOR = (
    "as-if factor", "As-if-Faktor", "Schadenhöhenfaktor", "facteur de sévérité",
    "fattore di severità",
)
EXPOSURE = ("Exponierung", "exposition", "esposizione")
THRESHOLD = ("Schwelle", "Schwellenwert", "seuil", "soglia")
REPORTING_THRESHOLD = ("Meldeschwelle", "Meldegrenze", "seuil de déclaration", "soglia di notifica")
PROGRAMME = ("program", "Programm", "programma")
CONTRACT = ("layer", "Vertrag", "contrat", "contratto")
KIND = ("Art", "Vertragsart", "type de traité", "tipo")
ATTACHMENT = (
    "attachment point", "priority", "retention", "Priorität", "Selbstbehalt", "priorité",
    "priorità",
)
COVER = (
    "limit", "Haftung", "Haftstrecke", "Deckung", "portée", "couverture", "portata", "copertura",
)
EXPECTED_LOSS = (
    "EL", "erwarteter Schaden", "Schadenerwartung", "sinistre attendu", "perte attendue",
    "perdita attesa",
)
SCENARIO = ("Szenario",)
RETURN_PERIOD = (
    "RP", "Wiederkehrperiode", "Jährlichkeit", "période de retour", "periodo di ritorno",
    "tempo di ritorno",
)
GROSS = ("gross loss", "gross severity", "brutto", "brut", "lordo")
NET = ("net loss", "net severity", "netto")
SCENARIO_SEGMENT = ("model segment", "segmento", *MODEL_SEGMENT)
MARKET = ("Markt", "marché", "mercato")
MARKET_SHARE = ("Marktanteil", "part de marché", "quota di mercato")
COUNTRY = ("Land", "pays", "paese")
RETROCESSIONAIRE = ("Retrozessionär", "retrocessionnaire", "retrocessionario")
CEDED_RESERVES = ("zedierte Rückstellungen", "provisions cédées", "riserve cedute")
RATING = ("S&P rating", "credit rating", "Bonität", "notation")
POSITION = ("item", "Bilanzposition", "poste", "posizione", "voce")
TERM = (
    "maturity", "tenor", "time to maturity", "years to maturity", "duration", "years", "Laufzeit",
    "Restlaufzeit", "Fälligkeit", "Jahre", "échéance", "maturité", "durée", "années", "scadenza",
    "durata", "anni", *YEARS,
)
SPOT_RATE = (
    "spot", "spot rate", "zero rate", "yield", "interest rate", "risk-free rate", "Zins",
    "Zinssatz", "Kassazins", "taux", "taux d'intérêt", "tasso", "tasso d'interesse",
)
FX_RATE = (
    "FX", "FX rate", "exchange rate", "Kurs", "Wechselkurs", "Devisenkurs", "cours", "taux",
    "taux de change", "cambio", "tasso", "tasso di cambio", "closing rate", "year-end rate",
    "Stichtagskurs", "Bilanzkurs", "Jahresendkurs", "cours de clôture", "cambio di chiusura",
)
# These say little, so any other heading of their column is read in their place.
VAGUE = (
    *YEARS, "years", "date", "Datum", "age", "type", "line", "portfolio", "Portefeuille",
    "portafoglio", "claim", "sinistre", "sinistro", "amount", "value", "paid", "paid amount",
    "amount paid", "payment", "payment amount", "incurred", "reported", "loss", "Betrag", "Wert",
    "Zahlung", "Zahlungen", "bezahlt", "montant", "valeur", "paiement", "importo", "valore",
    "pagamento", "reserve", "reserves", "max", "ceded", "item", "duration", "period",
    "Periode", "AJ", "SJ", "ZJ",
)
