from crawlerlab import check

check("efficient", n=2).expect("holds")
