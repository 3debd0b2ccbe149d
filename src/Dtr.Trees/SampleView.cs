using Microsoft.ML;
using Microsoft.ML.Data;

namespace Dtr.Trees;

/// <summary>Some rows of a sample as ML.NET reads data, with <paramref name="mean"/> taken off the response.</summary>
internal sealed class SampleView(TrainingSample sample, int[] rows, double mean) : IDataView
{
    public const string Weight = "Weight";

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; } = MakeSchema(sample.Features[0].Length);

    public long? GetRowCount() => rows.Length;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(Schema, sample, rows, mean);

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [GetRowCursor(columnsNeeded)];

    private static DataViewSchema MakeSchema(int features)
    {
        var builder = new DataViewSchema.Builder();
        builder.AddColumn("Features", new VectorDataViewType(NumberDataViewType.Single, features));
        builder.AddColumn("Label", NumberDataViewType.Single);
        builder.AddColumn(Weight, NumberDataViewType.Single);
        return builder.ToSchema();
    }

    private sealed class Cursor(DataViewSchema schema, TrainingSample sample, int[] rows, double mean) : DataViewRowCursor
    {
        private int position = -1;

        public override long Position => position;

        public override long Batch => 0;

        public override DataViewSchema Schema => schema;

        public override bool MoveNext() => ++position < rows.Length;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() =>
            (ref DataViewRowId id) => id = new DataViewRowId((ulong)position, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            Delegate getter = column.Index switch
            {
                0 => new ValueGetter<VBuffer<float>>(CopyFeatures),
                1 => new ValueGetter<float>((ref float label) => label = (float)(sample.Response[rows[position]] - mean)),
                _ => new ValueGetter<float>((ref float weight) => weight = (float)sample.Weights[rows[position]]),
            };
            return (ValueGetter<TValue>)getter;
        }

        private void CopyFeatures(ref VBuffer<float> buffer)
        {
            float[] features = sample.Features[rows[position]];
            VBufferEditor<float> editor = VBufferEditor.Create(ref buffer, features.Length);
            features.CopyTo(editor.Values);
            buffer = editor.Commit();
        }
    }
}
