masthead = Volgende vertrekken
