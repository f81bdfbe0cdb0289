def test_the_report_gives_each_perils_losses_by_return_period(space, read):
    nat_cat = "nat_cat: {years: 20, segments: {wind: {aep_segment: property}}}"
    layer = "- {name: cat XL, kind: xol, segments: [wind], attachment: 25, cover: 100}"
    space.edit("case.yaml", "retrocession:", f"{nat_cat}\nretrocession:\n{layer}")
    # The stop loss would take a share of the storms that depends on the other losses.
    space.edit("case.yaml", "attachment: 190", "attachment: 1900")
    rows = "year,event,day,segment,amount\n1,5,20,wind,30\n1,5,200,wind,41"
    (space.case / "year_losses.csv").write_text(rows, "utf-8")
    page = read(space.run())
    losses = {row[1]: row[2:4] for row in page.table("Nat cat losses by") if row[0] == "wind"}
    assert {curve: [float(cell) for cell in cells] for curve, cells in losses.items()} == {
        "OEP, gross": [0, 41],
        "OEP, net": [0, 25],
        "AEP, gross": [0, 71],
        "AEP, net": [0, 50],
    }
    assert "OEP and AEP: wind" in page.text
