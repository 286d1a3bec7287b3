"""ravine transport, on tables as people and spreadsheets save them."""

import csv
import io
import unittest

from harness import ROOT, CommandTest, run

EXAMPLE = ROOT / "examples" / "transport" / "three_by_four.csv"
PLAIN = ",P,Q,supply\nA,1.5,4,1250.5\nB,3,2.25,1000\ndemand,1500,750.5,\n"
OPTIMUM = 1.5 * 1250.5 + 3 * 249.5 + 2.25 * 750.5


class Transport(CommandTest):
    def table(self, text, encoding="utf-8"):
        path = self.folder / "table.csv"
        path.write_bytes(text.encode(encoding))
        return path

    def result(self, text, encoding="utf-8"):
        return self.result_of(run("transport", self.table(text, encoding), "--json", "-"))

    def test_the_papers_example(self):
        flows = self.folder / "flows.csv"
        result = self.result_of(run("transport", EXAMPLE, "--json", "-", "--flows", flows))
        self.assertEqual((result["objective"], result["max_violation"]), (1560, 0))
        self.assertEqual(result["flows"]["A1"], {"B3": 60, "B4": 140})
        self.assertEqual(
            flows.read_text(),
            ",B1,B2,B3,B4,supply\nA1,0,0,60,140,200\nA2,150,30,0,0,180\nA3,0,100,90,0,190\n"
            "demand,150,130,150,140,\n",
        )

    def test_json_on_standard_output_stands_alone(self):
        result = self.result_of(run("transport", EXAMPLE, "--json", "/dev/stdout"))
        self.assertEqual(result["objective"], 1560)

    def test_spreadsheet_forms_give_the_same_answer(self):
        german = PLAIN.replace(",", ";").replace(".", ",")
        forms = [
            (PLAIN, "utf-8-sig"),
            (PLAIN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
            ("Kosten für März, in €;;;\n;;;\n" + german.replace("1000", "1.000"), "cp1252"),
            (german.replace("1250", "1\u00a0250").replace(";4;", ";4,00 €;"), "utf-8"),
            (PLAIN.replace("1500", '"1,500"').replace("P", '"P,\n""north"""'), "utf-8"),
            ("".join(f",{line},,\n" for line in PLAIN.upper().splitlines()), "utf-8"),
            (PLAIN.replace("1.5", '"1,5"').replace(",", " , ").replace("1 , 5", "1,5"), "utf-8"),
        ]
        for text, encoding in forms:
            with self.subTest(text):
                self.assertAlmostEqual(self.result(text, encoding)["objective"], OPTIMUM, places=7)

    def test_spacers_and_notes_are_passed_over(self):
        forms = [
            ",,P,,Q,,supply\nA,,1.5,,4,,1250.5\nB,,3,new,2.25,,1000\ndemand,,1500,,750.5\n",
            ",P,Q,supply,note,year\nA,1.5,4,1250.5,ok,2030\nB,3,2.25,1000,,,?\ndemand,1500,750.5\n",
            "no,,land,P,Q,supply\n,,,$/t,$/t,t\n1,A,FR,1.5,4,1250.5\n2,B,,3,2.25,1000\n"
            ",demand,,1500,750.5\n,Total,,4.5,6.25\nSource: a guess\n",
            "Costs, supply, demand\n" + PLAIN,
        ]
        for text in forms:
            with self.subTest(text):
                self.assertAlmostEqual(self.result(text)["objective"], OPTIMUM, places=7)
        bounded = self.result(forms[0] + "lower,,P,,Q\nA,,,,100,,,by contract\n")
        self.assertAlmostEqual(bounded["objective"], OPTIMUM + 325, places=7)
        self.assertEqual(self.result(forms[0] + "upper,700\n")["status"], "infeasible")
        self.assert_refused(
            run("transport", self.table(forms[0] + "lower\nA,0,100\n")), ":6: .*under no consumer"
        )

    def test_flows_keep_the_tables_marks_and_names_stay_text(self):
        text = PLAIN.replace(",", ";").replace(".", ",").replace("A", "=A1")
        output = run("transport", self.table(text)).stdout
        row = list(csv.reader(io.StringIO(output), delimiter=";"))[1]
        self.assertEqual((row[0], row[3]), ("'=A1", "1250,5"))

    def test_bounds_and_closed_routes(self):
        for bounds in ("lower,P,Q\nA,,100\n", "Upper bounds\nB,inf,650.5\n"):
            self.assertAlmostEqual(
                self.result(PLAIN + bounds)["objective"], OPTIMUM + 325, places=7
            )
        closed = self.result(PLAIN.replace("2.25", "-"))
        self.assertAlmostEqual(closed["objective"], OPTIMUM + 3.25 * 750.5, places=7)
        self.assertEqual(self.result(PLAIN + "upper,700\n")["status"], "infeasible")

    def test_small_amounts_beside_huge_ones(self):
        result = self.result(
            ",P,Q,supply\nA,1,2,0.1\nB,2,1,30000000000.3\ndemand,0.2,30000000000.2\n"
        )
        self.assertEqual(result["status"], "optimal")
        self.assertAlmostEqual(result["flows"]["A"]["P"], 0.1, places=9)

    def test_bad_tables_are_refused_by_line(self):
        faults = {
            PLAIN.replace("1000", "990"): r":4: .*2240\.5.*2250\.5",
            PLAIN.replace("2.25", ""): r':3: the cost to "Q" is missing',
            PLAIN.replace("2.25", "2,25"): r":3: this row has 4 cells",
            PLAIN.replace("Q", ""): r":1: consumer 2 has no name",
            PLAIN.replace(",1000", ""): r':3: "B" needs 2 costs and a supply',
            PLAIN.replace("2.25", "NaN"): r":3: NaN",
            PLAIN.replace("1000", "-5"): r':3: the supply of "B" is negative',
            PLAIN.replace("B", "A"): r':3: the supplier name "A" is repeated',
            PLAIN.replace("B", '"B'): r":3: a quote is not closed",
            PLAIN[: PLAIN.index("demand")]: r':3: .*without a row "demand"',
            PLAIN + "upper\nC,1,1\n": r':6: "C" is not',
            PLAIN + "upper,5\nlower\nB,6\n": r':7: the route from "B" to "P"',
            ";P;supply\nA;1;1.250\ndemand;1.250\n": r":2: .*decimals or thousands",
            "": r':1: .*"supply"',
        }
        for text, pattern in faults.items():
            with self.subTest(pattern):
                self.assert_refused(run("transport", self.table(text)), r"table\.csv" + pattern)

    def test_the_table_is_never_overwritten(self):
        path = self.table(PLAIN)
        self.assert_refused(run("transport", path, "--flows", path), "table.csv")
        self.assertEqual(path.read_text(), PLAIN)


if __name__ == "__main__":
    unittest.main()
