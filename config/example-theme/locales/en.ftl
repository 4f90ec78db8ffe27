masthead = Next departures
