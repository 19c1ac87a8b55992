"""A class list and the class's answers, as course sites, forms and spreadsheets save them."""
