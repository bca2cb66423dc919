"""Reading measured signals, counting their crossings, and testing Rice's formula on them."""
