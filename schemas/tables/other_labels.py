"""What else users write for the choices of a column or setting, in four languages.

Case, accents, spacing and punctuation do not count. The translations are ours, not FINMA's.
"""

# fmt: off
OTHER_LABELS: dict[str, tuple[str, ...]] = {
    "Accident and Health": (
        "A&H", "Unfall und Kranken", "Unfall und Krankheit", "Accidents et maladie",
        "Accident et maladie", "Accident et santé", "Infortuni e malattia",
    ),
    "Motor": (
        "Motorfahrzeug", "Motorfahrzeuge", "MF", "Kraftfahrt", "Kfz", "Auto", "Automobile",
        "Véhicules à moteur", "Veicoli a motore", "Autoveicoli",
    ),
    "MAT": (
        "Marine, Aviation and Other Transport", "Marine, Aviation and Transport",
        "See, Luftfahrt und Transport", "Transport und Luftfahrt",
        "Maritime, aviation et transport", "Marittima, aviazione e trasporti",
    ),
    "Property": (
        "Sach", "Sachversicherung", "Feuer und Sach", "Choses", "Dommages aux biens", "Biens",
        "Cose", "Danni ai beni", "Incendio e altri danni ai beni",
    ),
    "Financial Losses": (
        "Finanzielle Verluste", "Vermögensschäden", "Pertes financières", "Pertes pécuniaires",
        "Perdite finanziarie", "Perdite pecuniarie",
    ),
    "General Liability": (
        "Haftpflicht", "Allgemeine Haftpflicht", "Responsabilité civile",
        "Responsabilité civile générale", "RC", "RC générale", "Responsabilità civile",
        "Responsabilità civile generale",
    ),
    "Other Non-Life": (
        "Übrige Nichtleben", "Sonstige Nichtleben", "Andere Nichtleben", "Autres non-vie",
        "Altri rami danni", "Altri non vita",
    ),
    "Accident": ("Unfall", "Accidents", "Infortuni"),
    "Health": ("Kranken", "Krankheit", "Maladie", "Santé", "Malattia"),
    "Workers Compensation, Employers Liability": ("Arbeitsunfall und Arbeitgeberhaftpflicht",),
    "Other Accident and Health": (
        "Other A&H", "Übrige Unfall und Kranken", "Autres accidents et maladie",
        "Altri infortuni e malattia",
    ),
    "Marine and Other Transport": ("Transport", "See und Transport", "Transports", "Trasporti"),
    "Aviation": ("Luftfahrt", "Aviazione"),
    "Energy Offshore": ("Energie Offshore", "Energia offshore"),
    "Energy Onshore": ("Energie Onshore", "Energia onshore"),
    "Engineering": (
        "Technische Versicherungen", "Technik", "Assurances techniques", "Rami tecnici",
    ),
    "Credit and Surety": ("Kredit und Kaution", "Crédit et caution", "Credito e cauzione"),
    "Agriculture": ("Landwirtschaft", "Agrar", "Agricoltura"),
    "Other Financial Losses": (
        "Übrige finanzielle Verluste", "Autres pertes financières", "Altre perdite finanziarie",
    ),
    "Compulsory Accident": (
        "Obligatorische Unfallversicherung", "UVG", "Accidents obligatoire", "LAA",
        "Infortuni obbligatoria", "LAINF",
    ),
    "Non-Compulsory Accident": (
        "Freiwillige Unfallversicherung", "Accidents facultative", "Infortuni facoltativa",
    ),
    "Compulsory Health": (
        "Obligatorische Krankenversicherung", "Maladie obligatoire", "Malattia obbligatoria",
    ),
    "Non-Compulsory Health": (
        "Freiwillige Krankenversicherung", "Maladie facultative", "Malattia facoltativa",
    ),
    "Workers Compensation": ("Arbeitsunfall", "Accidents du travail", "Infortuni sul lavoro"),
    "Employers Liability": ("Arbeitgeberhaftpflicht", "RC employeur", "RC datore di lavoro"),
    "Motor Hull": ("Motorfahrzeugkasko", "MF-Kasko", "MFK", "Kasko", "Casco"),
    "Motor Liability": (
        "Motorfahrzeughaftpflicht", "MF-Haftpflicht", "MFH", "Kfz-Haftpflicht", "RC automobile",
        "RC véhicules à moteur", "RC auto",
    ),
    "Other Motor": ("Übrige Motorfahrzeug", "Autres véhicules à moteur", "Altri veicoli a motore"),
    "Marine Hull": ("Seekasko", "Corps maritimes", "Corpi marittimi"),
    "Marine Cargo": ("Warentransport", "Marchandises transportées", "Merci trasportate"),
    "Marine Liability": ("Seehaftpflicht", "RC maritime", "RC marittima"),
    "Specie and Fine Art": (
        "Specie and Fine Arts", "Valoren und Kunst", "Valeurs et objets d'art",
        "Valori e opere d'arte",
    ),
    "Railway and Other Transport": (
        "Bahn und übriger Transport", "Ferroviaire et autres transports",
        "Ferrovie e altri trasporti",
    ),
    "Other Marine": ("Übrige See", "Autres maritime", "Altri marittimi"),
    "Aviation Hull": ("Luftfahrtkasko", "Corps aériens", "Corpi aerei"),
    "Aviation Liability": ("Luftfahrthaftpflicht", "RC aviation", "RC aeromobili"),
    "Space": ("Raumfahrt", "Spatial", "Spazio"),
    "Other Aviation": ("Übrige Luftfahrt", "Autres aviation", "Altri aviazione"),
    "Personal Property": ("Sach Privat", "Choses particuliers", "Cose privati"),
    "Commercial Property": (
        "Sach Gewerbe", "Sach Unternehmen", "Choses entreprises", "Cose imprese",
    ),
    "Other Property": ("Übrige Sach", "Autres choses", "Altre cose"),
    "Engineering/Construction": ("Technik/Bau", "Technique/construction", "Tecnica/costruzioni"),
    "Credit": ("Kredit", "Credito"),
    "Surety": ("Kaution", "Caution", "Cauzione"),
    "Political Risks": ("Politische Risiken", "Risques politiques", "Rischi politici"),
    "Personal Liability": ("Privathaftpflicht", "RC privée", "RC privata"),
    "Commercial Liability": ("Betriebshaftpflicht", "RC entreprise", "RC aziendale"),
    "Product Liability": (
        "Produkthaftpflicht", "Produktehaftpflicht", "RC produits", "RC prodotti",
    ),
    "Professional Indemnity": (
        "Professional Indemnity incl. Errors & Omissions", "E&O", "Berufshaftpflicht",
        "RC professionnelle", "RC professionale",
    ),
    "Directors and Officers": ("D&O", "Organhaftpflicht", "RC des dirigeants", "RC amministratori"),
    "Other Liability": ("Übrige Haftpflicht", "Autres RC", "Altre RC"),
    "Legal Expenses": (
        "Rechtsschutz", "Protection juridique", "Protezione giuridica", "Tutela legale",
    ),
    "Miscellaneous Non-Life": (
        "Other Non-Life (Assistance, Miscellaneous etc.)", "Other Non-Life", "Verschiedene",
        "Divers", "Diversi",
    ),
    "Multiline": ("Mehrsparten", "Multibranches", "Multiramo"),
    "Europe": ("Europa",),
    "North America": (
        "US", "USA", "United States", "Canada", "Nordamerika", "Amérique du Nord",
        "America del Nord", "Nord America", "America settentrionale",
    ),
    "USA": (
        "US", "United States", "North America", "Vereinigte Staaten", "États-Unis", "Stati Uniti",
    ),
    "Rest of world": (
        "RoW", "Rest of the world", "Rest der Welt", "Übrige Welt", "Reste du monde",
        "Resto del mondo",
    ),
    "Not regional": (
        "Non-regional", "Global", "Worldwide", "Nicht regional", "Überregional", "Weltweit",
        "Mondial", "Non regionale", "Mondiale",
    ),
    "Central and South America": (
        "Mittel- und Südamerika", "Zentral- und Südamerika", "Lateinamerika",
        "Amérique centrale et du Sud", "America centrale e meridionale",
        "America centrale e del Sud",
    ),
    "Middle East and Africa": (
        "Naher Osten und Afrika", "Mittlerer Osten und Afrika", "Moyen-Orient et Afrique",
        "Medio Oriente e Africa",
    ),
    "Japan": ("Japon", "Giappone"),
    "Asia and Pacific": (
        "Asia Pacific", "Asien und Pazifik", "Asien-Pazifik", "Asie et Pacifique",
        "Asie-Pacifique", "Asia e Pacifico",
    ),
    "prop": (
        "P", "proportional", "direct", "direct and proportional", "direkt", "proportionnel",
        "proportionnelle", "proporzionale", "diretto",
    ),
    "non-prop": (
        "NP", "non-proportional", "facultative", "nicht proportional", "nicht-prop", "fakultativ",
        "non proportionnel", "non proportionnelle", "facultatif", "non proporzionale",
        "facoltativo",
    ),
    "xol": ("XL", "excess of loss", "Schadenexzedent", "excédent de sinistre", "eccesso sinistri"),
    "quota_share": ("QS", "Quote", "Quotenvertrag", "quote-part", "quota"),
    "stop_loss": ("SL", "Jahresüberschaden", "excédent de perte", "eccesso di perdita"),
    "AER": (
        "reserve risk", "Reserverisiko", "Rückstellungsrisiko", "risque de réserve",
        "rischio di riserva",
    ),
    "AEP": ("premium risk", "Prämienrisiko", "risque de prime", "rischio di premio"),
    "cumulative": (
        "cum", "kumuliert", "kumulativ", "cumulé", "cumulatif", "cumulato", "cumulativo",
    ),
    "incremental": ("incr", "inkrementell", "incrémental", "incrémentiel", "incrementale"),
    "paid": ("bezahlt", "Zahlungen", "payé", "pagato"),
    "incurred": ("reported", "Aufwand", "gemeldet", "charge", "costo"),
    "event": ("Ereignis", "événement", "evento"),
    "short_term": ("kurzfristig", "court terme", "breve termine"),
    "earned": ("verdient", "acquis", "acquisito"),
    "unearned": ("nicht verdient", "unverdient", "non acquis", "non acquisito"),
    "reinsurance_reserves": (
        "Rückstellungen", "Schadenrückstellungen", "provisions techniques", "riserve tecniche",
    ),
    "retro_recoverables": (
        "Anteil der Retrozessionäre", "part des rétrocessionnaires", "quota dei retrocessionari",
    ),
    "reinsurance_deposits": ("Depotforderungen", "créances de dépôt", "crediti di deposito"),
    "retro_deposit_liabilities": (
        "Depotverbindlichkeiten", "dettes de dépôt", "debiti di deposito",
    ),
    "premium_receivables": ("Prämienforderungen", "primes à recevoir", "crediti per premi"),
    "unrated": ("NR", "not rated", "ohne Rating", "non noté", "senza rating"),
    "ENERG": ("ENRG",),
    "millions": ("million", "Millionen", "Mio", "milioni"),
    "thousands": ("thousand", "Tausend", "milliers", "migliaia"),
    "units": ("unit", "Einheiten", "unités"),
    "point": ("dot", "Punkt"),
    "comma": ("Komma", "virgule", "virgola"),
    "annual": ("annually", "jährlich"),
    "continuous": ("continuously", "stetig"),
}
