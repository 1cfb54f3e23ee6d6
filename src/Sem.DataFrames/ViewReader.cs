using Microsoft.ML;
using Microsoft.ML.Data;

namespace SemFunctional.DataFrames;

/// <summary>Reads the columns of a data view in one pass of its cursor.</summary>
internal static class ViewReader
{
    public static Core.Column[] Read(IDataView view, CancellationToken cancellationToken)
    {
        var visible = view.Schema.Where(column => !column.IsHidden).ToArray();
        using var cursor = view.GetRowCursor(visible.Where(column => column.Type is not VectorDataViewType));
        var getters = Array.ConvertAll(visible, column => Getter(cursor, column));
        var columns = Array.ConvertAll(visible, column => new ObjectColumn(column.Name) { ReadsNumerals = true });
        try
        {
            var rows = 0;
            for (; cursor.MoveNext(); rows++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                for (var index = 0; index < columns.Length; index++)
                {
                    if (getters[index] is { } get)
                    {
                        columns[index].Add(get());
                    }
                }
            }

            return [.. visible.Select((column, index) => getters[index] is null ? Unreadable(column.Name, $"values of the type {column.Type}", rows) : columns[index].Build())];
        }
        finally
        {
            Array.ForEach(columns, column => column.Dispose());
        }
    }

    public static bool IsVector(Type type) => type.IsGenericType && type.GetGenericTypeDefinition() == typeof(VBuffer<>);

    /// <summary>A column whose fault matters only once a model uses it.</summary>
    public static Core.Column Unreadable(string name, string what, int rows)
    {
        using var column = new ColumnBuilder(name) { NotNumeric = $"Column '{name}' holds {what}, and the model needs one number in each row. Give each variable a column of its own." };
        for (var row = 0; row < rows; row++)
        {
            column.Add(double.NaN);
        }

        return column.Build();
    }

    /// <summary>Null for a type that is not read.</summary>
    private static Func<object?>? Getter(DataViewRow row, DataViewSchema.Column column)
    {
        var plain = Type.GetTypeCode(column.Type.RawType) switch
        {
            TypeCode.Boolean => Of<bool>(),
            TypeCode.SByte => Of<sbyte>(),
            TypeCode.Byte => Of<byte>(),
            TypeCode.Int16 => Of<short>(),
            TypeCode.UInt16 => Of<ushort>(),
            TypeCode.Int32 => Of<int>(),
            TypeCode.UInt32 => Of<uint>(),
            TypeCode.Int64 => Of<long>(),
            TypeCode.UInt64 => Of<ulong>(),
            TypeCode.Single => Of<float>(),
            TypeCode.Double => Of<double>(),
            TypeCode.DateTime => Of<DateTime>(),
            _ => column.Type is TextDataViewType ? Of<ReadOnlyMemory<char>>() : null,
        };
        return plain is not null && column.Type is KeyDataViewType ? Keyed(plain, KeyValues(column)) : plain;

        Func<object?> Of<T>()
        {
            var get = row.GetGetter<T>(column);
            T value = default!;
            return () =>
            {
                get(ref value);
                return Plain(value);
            };
        }
    }

    private static object? Plain<T>(T value) => value is ReadOnlyMemory<char> text ? text.IsEmpty ? null : text.ToString() : value;

    /// <summary>Keys count from 1 in any order, so they stand for their values where those are known.</summary>
    private static Func<object?> Keyed(Func<object?> key, object?[]? values) => () => Convert.ToUInt64(key(), provider: null) switch
    {
        0 => null,
        var number => values is null ? number : values[number - 1],
    };

    private static object?[]? KeyValues(DataViewSchema.Column column)
    {
        const string Kind = "KeyValues";
        return (column.Annotations.Schema.GetColumnOrNull(Kind)?.Type as VectorDataViewType)?.ItemType switch
        {
            null => null,
            TextDataViewType => Of<ReadOnlyMemory<char>>(),
            var item => Type.GetTypeCode(item.RawType) switch
            {
                TypeCode.Boolean => Of<bool>(),
                TypeCode.SByte => Of<sbyte>(),
                TypeCode.Byte => Of<byte>(),
                TypeCode.Int16 => Of<short>(),
                TypeCode.UInt16 => Of<ushort>(),
                TypeCode.Int32 => Of<int>(),
                TypeCode.UInt32 => Of<uint>(),
                TypeCode.Int64 => Of<long>(),
                TypeCode.UInt64 => Of<ulong>(),
                TypeCode.Single => Of<float>(),
                TypeCode.Double => Of<double>(),
                TypeCode.DateTime => Of<DateTime>(),
                _ => throw new SemDataException($"Column '{column.Name}' holds keys of the type {item}, which cannot be read. Drop the column, or map its keys to text."),
            },
        };

        object?[] Of<T>()
        {
            VBuffer<T> values = default;
            column.Annotations.GetValue(Kind, ref values);
            return [.. values.DenseValues().Select(Plain)];
        }
    }
}
