masthead = Nächste Abfahrten
