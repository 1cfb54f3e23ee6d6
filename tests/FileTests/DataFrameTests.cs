using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using SemFunctional;
using SemFunctional.DataFrames;
using SemFunctional.Files;
using static FileTests.Support;

namespace FileTests;

public sealed class DataFrameTests
{
    [Fact]
    public void A_null_in_a_frame_is_missing_and_not_zero()
    {
        IDataView frame = new DataFrame(
            new Int32DataFrameColumn("whole", [1, null, 3]),
            new SingleDataFrameColumn("single", [0.5f, float.NaN, null]),
            new BooleanDataFrameColumn("truth", [true, null, false]),
            new StringDataFrameColumn("word", ["a", "", null]),
            new StringDataFrameColumn("numeral", ["1.5", "", "2"]),
            new VBufferDataFrameColumn<float>("vector", Enumerable.Repeat(new VBuffer<float>(2, [1, 2]), 3)));
        var data = frame.ToSemData();

        data.Has("whole", 1, NA, 3);
        data.Has("single", 0.5, NA, NA);
        data.Has("truth", 1, NA, 0);
        data.HasTexts("word", "a", null, null);
        data.Has("numeral", 1.5, NA, 2);
        Refusal(() => data.GetNumbers("vector")).Mentions("'vector' holds vectors");
    }

    [Fact]
    public void A_view_is_read_to_its_end_with_keys_as_their_values()
    {
        var data = new View(rows: 250).ToSemData();

        Assert.Equal(["row", "name", "grade", "features"], data.ColumnNames);
        data.Has("row", [.. Enumerable.Range(0, 250).Select(row => (double)row)]);
        Assert.Equal(new[] { null, "odd", null }, data.GetTexts("name")[..3]);
        Assert.Equal([NA, 30, 10, NA], data.GetNumbers("grade")[..4]);
        Refusal(() => data.GetNumbers("features")).Mentions("'features' holds values of the type Vector");
    }

    [Fact]
    public void Scores_go_from_a_frame_to_a_frame()
    {
        var (file, model) = (DataFile.Read(PathOf("reference/data/holzinger-swineford-missing.csv")), SemModel.Parse("f =~ x1 + x2 + x3; g =~ x4 + x5 + x6"));
        var frame = new DataFrame(model.ObservedVariables.Select(name => new DoubleDataFrameColumn(name, file.GetNumbers(name).Select(value => double.IsNaN(value) ? (double?)null : value))));
        frame.Append(new object?[6], inPlace: true);
        var (data, expected) = (frame.ToSemData(), model.Fit(file).Score(file)["g"]);
        var scores = model.Fit(data).Score(data).ToDataFrame(withStandardErrors: true);

        Assert.Equal(["f", "g", "f_se", "g_se"], scores.Columns.Select(column => column.Name));
        Assert.Equal([.. expected.Values.Select(value => (double?)value), null], scores["g"].Cast<double?>());
        Assert.Equal(expected.StandardErrors[0], scores["g_se"][0]);
    }

    /// <summary>A view that is no frame. Its first column is hidden by the second.</summary>
    private sealed class View(int rows) : IDataView
    {
        public bool CanShuffle => false;

        public DataViewSchema Schema { get; } = CreateSchema();

        public long? GetRowCount() => null;

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) => new Cursor(Schema, rows);

        public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) => [GetRowCursor(columnsNeeded)];

        private static DataViewSchema CreateSchema()
        {
            var (schema, keys) = (new DataViewSchema.Builder(), new DataViewSchema.Annotations.Builder());
            keys.Add("KeyValues", new VectorDataViewType(NumberDataViewType.Single, 2), (ref VBuffer<float> values) => values = new(2, [30, 10]));
            schema.AddColumn("row", TextDataViewType.Instance);
            schema.AddColumn("row", NumberDataViewType.Int64);
            schema.AddColumn("name", TextDataViewType.Instance);
            schema.AddColumn("grade", new KeyDataViewType(typeof(uint), 2), keys.ToAnnotations());
            schema.AddColumn("features", new VectorDataViewType(NumberDataViewType.Single, 3));
            return schema.ToSchema();
        }
    }

    private sealed class Cursor(DataViewSchema schema, int rows) : DataViewRowCursor
    {
        private long _row = -1;

        public override long Position => _row;

        public override long Batch => 0;

        public override DataViewSchema Schema => schema;

        public override bool MoveNext() => ++_row < rows;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref id) => id = new((ulong)_row, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) => (ref value) => value = (TValue)(column.Index switch
        {
            1 => (object)_row,
            2 => (_row % 2 == 1 ? "odd" : "").AsMemory(),
            _ => (uint)(_row % 3),
        });
    }
}
