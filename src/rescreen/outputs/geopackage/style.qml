<!DOCTYPE qgis>
{%- macro options(values) %}
<Option type="Map">
  {%- for name, value in values.items() %}<Option name="{{ name }}" type="QString" value="{{ value }}"/>{% endfor -%}
</Option>
{%- endmacro %}
{%- macro line(colour, width_mm, level) %}
<layer class="SimpleLine" enabled="1" pass="{{ level }}">
  {{- options({"line_color": colour, "line_width": width_mm, "line_width_unit": "MM", "capstyle": "round", "joinstyle": "round"}) }}
</layer>
{%- endmacro %}
<qgis version="3.22.0" styleCategories="Symbology|Labeling|Rendering" labelsEnabled="{{ (kind in ('hot_spots', 'circle')) | int }}">
{%- if kind == "zones" %}
  <renderer-v2 type="singleSymbol">
    <symbols>
      <symbol name="0" type="fill" alpha="1">
        <layer class="SimpleFill" enabled="1" pass="0">
          {{- options({"color": "70,110,160,35", "outline_color": "70,110,160,255", "outline_style": "dot", "outline_width": 0.25}) }}
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
{%- elif kind not in ("lines", "hot_spots") %}
  <renderer-v2 type="singleSymbol">
    <symbols>
      <symbol name="0" type="marker" alpha="1">
        <layer class="SimpleMarker" enabled="1" pass="0">
          {{- options({"name": kind, "color": "255,255,255,255", "outline_color": "30,38,48,255", "size": 1.4 if kind == "diamond" else 2.4}) }}
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
{%- else %}
  <renderer-v2 type="categorizedSymbol" attr="{{ attribute }}" symbollevels="1">
    <categories>
    {%- for value, (label, _) in categories.items() %}
      <category value="{{ value }}" label="{{ word(label) }}" symbol="{{ loop.index0 }}" render="true"/>
    {%- endfor %}
    </categories>
    <symbols>
    {%- for _, style in categories.values() %}
      <symbol name="{{ loop.index0 }}" type="line" alpha="1">
        {%- if style.is_dashed %}{# hollow, as dashes start anew on each short element and would not show #}
        {{- line(style.line, 0.5 + style.width / 4, 0) }}{{ line("#ffffff", 0.55, 1) }}
        {%- else %}
        {{- line(style.line, style.width / 4 + (2.5 if kind == "hot_spots" else 0), loop.index + 1) }}
        {%- endif %}
      </symbol>
    {%- endfor %}
    </symbols>
  </renderer-v2>
{%- endif %}
{%- if kind in ("hot_spots", "circle") %}
  <layerOpacity>{{ 0.35 if kind == "hot_spots" else 1 }}</layerOpacity>
  <labeling type="simple">
    <settings>
      <text-style fieldName="{{ 'rank' if kind == 'hot_spots' else 'name' }}" fontSize="9" fontWeight="75" textColor="30,38,48,255" textOpacity="1">
        <text-buffer bufferDraw="1" bufferSize="1" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="1"/>
      </text-style>
      <placement placement="{{ 4 if kind == 'hot_spots' else 0 }}"/>
      <rendering drawLabels="1"/>
    </settings>
  </labeling>
{%- endif %}
</qgis>
