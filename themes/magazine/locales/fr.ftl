festival = Festival
by_taste = Selon vos envies
same_venue = Dans le même lieu
