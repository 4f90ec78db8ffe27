festival = Festival
by_taste = Per tutti i gusti
same_venue = Nello stesso luogo
