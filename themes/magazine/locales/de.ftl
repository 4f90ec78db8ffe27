festival = Festival
by_taste = Ganz nach Geschmack
same_venue = Mehr an diesem Ort
