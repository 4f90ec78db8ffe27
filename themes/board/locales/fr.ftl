masthead = Prochains départs
