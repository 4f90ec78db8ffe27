festival = Festival
by_taste = Take your pick
same_venue = More at this venue
