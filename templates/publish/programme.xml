<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:body>
<w:p><w:pPr><w:pStyle w:val="Title"/></w:pPr><w:r><w:t>{{ publication.title }}</w:t></w:r></w:p>
<w:p><w:pPr><w:pStyle w:val="Subtitle"/></w:pPr><w:r><w:t>{{ publication.period }}{% if publication.filters != "" %} · {{ publication.filters }}{% endif %}</w:t></w:r></w:p>
{%- if publication.notice != "" %}
<w:p><w:pPr><w:pStyle w:val="Notice"/></w:pPr><w:r><w:t>{{ publication.notice }}</w:t></w:r></w:p>
{%- endif %}
{%- for section in publication.sections %}
{%- if section.heading != "" %}
<w:p><w:pPr><w:pStyle w:val="Heading1"/></w:pPr><w:r><w:t>{{ section.heading }}</w:t></w:r></w:p>
{%- endif %}
{%- for entry in section.entries %}
<w:p><w:pPr><w:pStyle w:val="EventTitle"/></w:pPr><w:r><w:rPr><w:lang w:val="{{ entry.card.title_lang }}"/></w:rPr><w:t>{{ entry.card.title }}</w:t></w:r></w:p>
{%- if entry.card.status_label != "" %}
<w:p><w:pPr><w:pStyle w:val="EventStatus"/></w:pPr><w:r><w:t>{{ entry.card.status_label }}</w:t></w:r></w:p>
{%- endif %}
<w:p><w:pPr><w:pStyle w:val="EventDate"/></w:pPr><w:r><w:t>{{ entry.when }}</w:t></w:r></w:p>
{%- if entry.summary != "" %}
<w:p><w:pPr><w:pStyle w:val="EventText"/></w:pPr><w:r><w:rPr><w:lang w:val="{{ entry.card.description_lang }}"/></w:rPr><w:t>{{ entry.summary }}</w:t></w:r></w:p>
{%- endif %}
{%- if entry.card.place != "" %}
<w:p><w:pPr><w:pStyle w:val="EventPlace"/></w:pPr><w:r><w:t>{{ entry.card.place }}</w:t></w:r></w:p>
{%- endif %}
{%- if entry.price != "" %}
<w:p><w:pPr><w:pStyle w:val="EventPrice"/></w:pPr><w:r><w:t>{{ entry.price }}</w:t></w:r></w:p>
{%- endif %}
{%- endfor %}
{%- endfor %}
<w:p><w:pPr><w:pStyle w:val="Credit"/></w:pPr><w:r><w:t>{{ publication.total_label }} · {{ publication.address }}{% if site.source_url != "" %} · {{ t.data_credit }}{% endif %}</w:t></w:r></w:p>
<w:sectPr>
{%- if publication.paper == "a5" %}
<w:pgSz w:w="8391" w:h="11906"/>
{%- else %}
<w:pgSz w:w="11906" w:h="16838"/>
{%- endif %}
<w:pgMar w:top="1134" w:right="1134" w:bottom="1134" w:left="1134" w:header="567" w:footer="567" w:gutter="0"/>
</w:sectPr>
</w:body>
</w:document>
