masthead = Próximas salidas
