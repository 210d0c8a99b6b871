"""With too few vaccine doses, who should get them, and when?"""
