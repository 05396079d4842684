"""The colours of orders, the same on screen, on paper and in a workbook."""

# Paul Tol's "light" scheme and four of his darker hues, chosen with colour-blind readers in mind.
ORDER_COLOURS = (
    *("#77AADD", "#EE8866", "#44BB99", "#EEDD88", "#AA4499", "#99DDFF"),
    *("#BBCC33", "#FFAABB", "#4477AA", "#AAAA00", "#CC6677", "#228833"),
)

# The bars of a study, by the name of their stress.
BAR_COLOURS = {"PLAIN": "#77AADD", "CHOSEN": "#2F6FC4", "WORSE": "#EE8866", "DOUBTFUL": "#BBC1C9"}
