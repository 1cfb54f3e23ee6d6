using Microsoft.Data.Sqlite;
using SemFunctional;
using SemFunctional.Reports;

using var database = new SqliteConnection("Data Source=:memory:");
database.Open();
using var create = new SqliteCommand(File.ReadAllText(args[0]), database);
create.ExecuteNonQuery();

using var query = new SqliteCommand("SELECT * FROM answers ORDER BY Id", database);
using var reader = query.ExecuteReader();
var data = SemData.FromDataReader(reader);
Console.WriteLine($"{data.RowCount} customers");

var fit = Answers.Fit(data);
Console.WriteLine($"Converged: {fit.Converged}, admissible: {fit.Admissible}");
foreach (var warning in fit.Warnings)
{
    Console.WriteLine(warning);
}

Console.WriteLine(fit);
Console.WriteLine($"Usual test:       p = {fit.Test(PValueMethod.Standard).PValue:F3}");
Console.WriteLine($"Recommended test: p = {fit.Recommend().Test.PValue:F3}");

foreach (var effect in new[] { fit.Estimates.Loyalty.OnService, fit.Estimates.Loyalty.OnValue })
{
    var (lower, upper) = effect.Sandwich!.Interval(0.95);
    Console.WriteLine($"Loyalty on {effect.Rhs}: {effect.Value:F2}, from {lower:F2} to {upper:F2}");
}

var (ids, loyalty) = (data.GetNumbers("Id"), fit.Score(data)["Loyalty"]);
foreach (var row in Enumerable.Range(0, data.RowCount).OrderBy(row => loyalty.Values[row]).Take(3))
{
    Console.WriteLine($"Customer {ids[row]}: loyalty {loyalty.Values[row]:F1} (SE {loyalty.StandardErrors[row]:F1})");
}

fit.ToSavedModel().Save("survey.json");

var scorer = Answers.CreateScorer(SavedModel.Load("survey.json"));
var scores = scorer.Score(new Answers(85, 82, 88, 70, 74, 69, null, null, null), out var errors);
Console.WriteLine($"New customer: loyalty {scores.Loyalty:F1} (SE {errors.Loyalty:F1})");

var report = new Report(fit) { Title = "Customer survey" };
report.SaveHtml("survey.html");
Console.WriteLine(report.ToText().Split('\n')[0]);
