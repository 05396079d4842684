"""Adds random mixes of the rules of format 2 to the tables of a random problem."""


def add_works(dice, data, calendars):
    rules = [_crews, _tools, _parts, _batch_machine, _unlimited_machine, _yields, _reported, _sublot_rules]
    if calendars:
        rules.append(_dated_time)
    drawn = dice.sample(rules, dice.choice((1, 2, 2, 3, 3, 4, 6)))
    if dice.chance(0.9):  # these go with few of the rules
        data["settings"] |= {"no_wait": False, "no_idle": None, "same_sequence": False}
        for machine in data["machines"]:
            machine["no_idle"] = None
    if calendars and "shifts" not in data and dice.chance(0.3):
        data["settings"] |= {"time_unit": "h", "start": f"2027-03-0{dice.randint(1, 7)}T{dice.choice((5, 12)):02}:00"}
    for rule in sorted(drawn, key=rules.index):
        rule(dice, data, calendars)


def _add(data, table, *rows):
    data.setdefault(table, []).extend(rows)


def _span(dice):
    begin = dice.randint(0, 20)
    return {"from": begin, "to": begin + dice.randint(1, 9)}


def _some_work(dice, data):
    """The cells of a need that matches at least one routing row."""
    row = dice.choice(data["routings"])
    return {key: dice.maybe(share, row[key]) for key, share in (("machine", 0.4), ("product", 0.3), ("step", 0.2))}


def _crews(dice, data, calendars):
    for crew in ("Operator", "Setter")[: dice.randint(1, 2)]:
        if calendars and "start" in data["settings"] and dice.chance(0.8):
            days = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")[: dice.choice((5, 7))]
            for opens, closes in (("06:00", "14:00"), ("14:00", "22:00"))[: dice.randint(1, 2)]:
                name = f"{crew}s from {opens}"
                _add(data, "shifts", *({"calendar": name, "day": day, "from": opens, "to": closes} for day in days))
                _add(data, "resources", {"resource": crew, "count": dice.choice((1, 1, 2)), "calendar": name})
        else:
            _add(data, "resources", {"resource": crew, "count": dice.choice((1, 1, 2))})
        for _ in range(dice.randint(1, 2)):
            during = dice.maybe(0.7, "setup" if crew == "Setter" else "run", "both")
            amount = dice.maybe(0.4, 0.5, 0.5, 2)
            _add(data, "needs", {"resource": crew, **_some_work(dice, data), "amount": amount, "during": during})
        for table in ("downtime", "overtime"):
            if calendars and dice.chance(0.25):
                _add(data, table, {"resource": crew, **_span(dice), "count": dice.maybe(0.5, 1)})


def _tools(dice, data, calendars):
    for tool in ("Die", "Jig")[: dice.choice((1, 1, 2))]:
        _add(data, "resources", {"resource": tool, "count": dice.choice((1, 1, 2)), "kind": "tool"})
        for _ in range(dice.randint(1, 2)):
            _add(data, "needs", {"resource": tool, **_some_work(dice, data), "amount": dice.maybe(0.1, 2)})
        if calendars and dice.chance(0.2):
            _add(data, "downtime", {"resource": tool, **_span(dice), "count": dice.maybe(0.5, 1)})


def _parts(dice, data, _):
    """A product takes only those listed after it, so the bill never loops."""
    products = [*data["products"], {"product": "Bar"}]
    components = {}
    for place, parent in enumerate(products[:-1]):
        steps = [row["step"] for row in data["routings"] if row["product"] == parent["product"]]
        for part in products[place + 1 :]:
            if dice.chance(0.5 if part["product"] == "Bar" else 0.75):
                components[part["product"]] = part
                cells = {"quantity": dice.maybe(0.4, 0.5, 2), "step": dice.maybe(0.5, *steps)}
                _add(data, "components", {"product": parent["product"], "component": part["product"], **cells})
    for name, part in components.items():
        part |= {"on_hand": dice.maybe(0.35, 1, 2, 4), "lead_time": dice.maybe(0.5, 3, 10, 25)}
        for _ in range(dice.choice((0, 0, 1, 2))):
            _add(data, "deliveries", {"product": name, "quantity": dice.randint(1, 5), "at": dice.randint(0, 20)})
    if "Bar" in components:
        data["products"].append(components["Bar"])
    for place, order in enumerate(data["orders"]):
        if order["product"] in components:
            order["feeds"] = dice.maybe(0.3, "none", *(parent["order"] for parent in data["orders"][:place]))


def _batch_machine(dice, data, _):
    machine = dice.choice(data["machines"])
    machine["kind"] = "batch"
    for row in data["routings"]:
        if row["machine"] in (machine["machine"], machine["group"]):
            row |= {"load_size": dice.choice((2, 4, 6, 10)), "recipe": dice.maybe(0.7, "Hot", "Hot", "Cold")}
            row |= {"sublot_time": dice.choice((2, 3, 5, 8)), "unit_time": dice.choice((0, 0, 0.5))}


def _unlimited_machine(dice, data, _):
    dice.choice(data["machines"]).setdefault("kind", "unlimited")


def _yields(dice, data, _):
    for machine in data["machines"]:
        machine["efficiency"] = dice.maybe(0.4, 0.5, 0.8, 1.25)
    for row in data["routings"]:
        row["scrap"] = dice.maybe(0.3, 0.1, 0.2, 0.5)


def _reported(dice, data, _):
    for order in dice.choices(data["orders"], k=dice.randint(1, 3)):
        step = dice.choice([row["step"] for row in data["routings"] if row["product"] == order["product"]])
        cells = {"complete": True} if dice.chance(0.2) else {"done": dice.randint(1, 4)}
        _add(data, "reported", {"order": order["order"], "step": step, **cells})


def _sublot_rules(dice, data, _):
    data["settings"] |= {"split_penalty": dice.maybe(0.5, 0.5, 2, 5), "one_machine": dice.chance(0.4)}
    for row in (*data["products"], *data["orders"]):
        row["one_machine"] = dice.maybe(0.2, True, False)
    for order in data["orders"]:
        order |= {"min_sublots": dice.maybe(0.1, 2), "max_sublots": dice.maybe(0.3, 1, 2, 3)}
        order |= {"min_sublot_size": dice.maybe(0.1, 2), "max_sublot_size": dice.maybe(0.1, 4)}
        order |= {"pack_size": dice.maybe(0.1, 2), "intermingling": dice.maybe(0.3, True, False)}


def _dated_time(dice, data, _):
    """Each calendar keeps an undated row, so that none runs out."""
    scopes = [machine["machine"] for machine in data["machines"]]
    for table in ("overtime", "downtime", "overtime")[: dice.randint(1, 3)]:
        _add(data, table, {"machine": dice.maybe(0.6, *scopes), **_span(dice)})
    for shift in data.get("shifts", ()):
        if shift["day"] != "Wed" and dice.chance(0.3):
            shift[dice.choice(("first_day", "last_day"))] = f"2027-03-0{dice.randint(1, 9)}"
