festival = Festival
by_taste = Voor elk wat wils
same_venue = Meer op deze locatie
