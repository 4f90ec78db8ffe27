festival = Festival
by_taste = Para todos los gustos
same_venue = Más en este lugar
