masthead = Prossime partenze
